import { ShieldCheck } from "lucide-react";
import { useState } from "react";
import { Button } from "@/components/button";
import { EvidenceDialog } from "./evidence-dialog";

export function EvidenceButton({ ticketId }: { ticketId: string }) {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button icon={<ShieldCheck />} onClick={() => setOpen(true)}>
        Export evidence
      </Button>
      {open && <EvidenceDialog ticketId={ticketId} onClose={() => setOpen(false)} />}
    </>
  );
}
