import { useMutation } from "@tanstack/react-query";
import { Download } from "lucide-react";
import { useState } from "react";
import { answer, api } from "@/api/client";
import type { Schemas } from "@/api/types";
import { Button } from "@/components/button";
import { CopyBox } from "@/components/copy-box";
import { Dialog } from "@/components/dialog";
import { Notice } from "@/components/notice";
import { Checkbox } from "@/components/toggles";
import { download } from "@/lib/download";
import { formatSize } from "@/lib/format";

export default function EvidenceDialog({ ticketId, onClose }: { ticketId: string; onClose: () => void }) {
  const [internal, setInternal] = useState(false);
  const bundle = useMutation({
    mutationFn: () =>
      answer(api.GET("/tickets/{id}/evidence", { params: { path: { id: ticketId }, query: { internal } } })),
    onSuccess: ({ url }) => download(url),
  });
  const choose = (wanted: boolean) => {
    setInternal(wanted);
    bundle.reset();
  };

  return (
    <Dialog
      title="Export evidence"
      about="One signed file for an auditor: a report to read, the source as it was before and after, the comments and the audit trail."
      onClose={onClose}
    >
      <div>
        <Checkbox label="Include internal notes and prompts" checked={internal} onChange={choose} />
        <p className="pl-6 text-[0.8125rem] text-muted">
          {internal
            ? "The report is marked as internal. Check who will receive it."
            : "They are left out. The report says how many notes were withheld, and not what they say."}
        </p>
      </div>
      {bundle.error && <Notice tone="bad">{bundle.error.message}</Notice>}
      {bundle.data && <HowToCheck bundle={bundle.data} />}
      <div className="flex flex-wrap justify-end gap-2">
        <Button onClick={onClose}>{bundle.data ? "Done" : "Cancel"}</Button>
        <Button variant="primary" icon={<Download />} busy={bundle.isPending} onClick={() => bundle.mutate()}>
          {bundle.isPending ? "Preparing…" : "Download bundle"}
        </Button>
      </div>
    </Dialog>
  );
}

function HowToCheck({ bundle }: { bundle: Schemas["EvidenceBundle"] }) {
  const command = `legalwatchdog verify ${bundle.file_name} --key ${bundle.fingerprint}`;
  return (
    <Notice tone="good" title={`Your download has started (${formatSize(bundle.size)})`}>
      <p className="mt-1">
        Whoever receives it can check, without an account, that nothing in it was altered. Send them this line by
        another route than the file:
      </p>
      <div className="mt-2">
        <CopyBox label="Command that checks the bundle" value={command} />
      </div>
    </Notice>
  );
}
