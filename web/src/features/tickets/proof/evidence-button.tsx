import { ShieldCheck } from "lucide-react";
import { lazy, Suspense, useState } from "react";
import { Button } from "@/components/button";

const EvidenceDialog = lazy(() => import("./evidence-dialog"));

export function EvidenceButton({ ticketId }: { ticketId: string }) {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button icon={<ShieldCheck />} onClick={() => setOpen(true)}>
        Export evidence
      </Button>
      <Suspense>{open && <EvidenceDialog ticketId={ticketId} onClose={() => setOpen(false)} />}</Suspense>
    </>
  );
}
