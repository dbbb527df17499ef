import { X } from "lucide-react";
import { Button, IconButton } from "@/components/button";
import { Rows } from "@/components/card";
import { formatSize } from "@/lib/format";
import { cancelTransfer, sendFiles, type Transfer } from "./transfers";

export function TransferList({ transfers }: { transfers: Transfer[] }) {
  if (transfers.length === 0) return null;
  return (
    <Rows label="Uploads">
      {transfers.map((transfer) => (
        <Row key={transfer.key} transfer={transfer} />
      ))}
    </Rows>
  );
}

function Row({ transfer }: { transfer: Transfer }) {
  const { file, to, sent, failure } = transfer;
  const percent = Math.round((sent ?? 0) * 100);
  function again() {
    cancelTransfer(transfer);
    sendFiles([file], { ...to, document_id: transfer.documentId ?? to.document_id });
  }
  return (
    <li className="flex items-center gap-3">
      <div className="min-w-0 flex-1 space-y-1.5">
        <p className="flex justify-between gap-3">
          <bdi className="truncate font-medium">{file.name}</bdi>
          <span className="shrink-0 text-[0.8125rem] text-muted tabular-nums">
            {failure ? "Not uploaded" : sent === undefined ? "Waiting" : `${percent}% of ${formatSize(file.size)}`}
          </span>
        </p>
        {failure ? (
          <p role="alert" className="text-[0.8125rem] text-bad">
            {failure}
          </p>
        ) : (
          <div
            role="progressbar"
            aria-label={file.name}
            aria-valuenow={percent}
            className="h-1.5 rounded-full bg-hover"
          >
            <div style={{ width: `${percent}%` }} className="h-full rounded-full bg-accent transition-[width]" />
          </div>
        )}
      </div>
      {failure && (
        <Button size="small" onClick={again}>
          Try again
        </Button>
      )}
      <IconButton
        label={failure ? `Dismiss ${file.name}` : `Cancel the upload of ${file.name}`}
        icon={<X />}
        onClick={() => cancelTransfer(transfer)}
      />
    </li>
  );
}
