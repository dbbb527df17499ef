import { CircleAlert, CircleCheck, LoaderCircle, TriangleAlert } from "lucide-react";
import { Badge } from "@/components/badge";
import { count, formatSize } from "@/lib/format";
import { isUnderWay, type MatterDocument } from "./queries";

const CAUSES: Record<string, string> = {
  encrypted: "Needs a password",
  corrupt: "Damaged",
  unsupported: "Unsupported format",
  empty: "Empty",
  no_text_layer: "No text found",
  too_large: "Too large to read",
  timed_out: "Took too long",
  cancelled: "Cancelled",
};

export function DocumentStatus({ document }: { document: MatterDocument }) {
  const { status, progress, failure, warning, latest } = document;
  if (isUnderWay(document)) {
    return (
      <span role="status" className="flex items-center gap-1.5 text-[0.8125rem] text-muted">
        <LoaderCircle className="animate-spin" />
        {status === "uploading" ? "Uploading" : (progress ?? "Reading")}…
      </span>
    );
  }
  if (failure) {
    return (
      <Badge tone="bad" icon={CircleAlert}>
        {latest ? (CAUSES[failure.cause] ?? "Not read") : "Not uploaded"}
      </Badge>
    );
  }
  return (
    <Badge tone={warning ? "warn" : "good"} icon={warning ? TriangleAlert : CircleCheck}>
      {warning ? "Partly read" : "Ready"}
    </Badge>
  );
}

/** "Sale deed · 2 pages · 41 KB · version 2". */
export function summaryOf({ type_name, pages, recognised_pages, latest, from_drive }: MatterDocument) {
  const parts = [
    type_name,
    pages && count(pages, recognised_pages >= pages ? "scanned page" : "page"),
    latest && formatSize(latest.size),
    latest && latest.number > 1 && `version ${latest.number}`,
    from_drive && "from Google Drive",
  ];
  return parts.filter(Boolean).join(" · ");
}
