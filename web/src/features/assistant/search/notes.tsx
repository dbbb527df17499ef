import { LoaderCircle } from "lucide-react";

export const SYNTAX = 'Put "a phrase" in quotation marks, and a minus before a word to leave out.';

export function StillIndexing() {
  return (
    <p role="status" className="flex items-center gap-2 text-[0.8125rem] text-muted">
      <LoaderCircle className="animate-spin" />
      Something new is still being indexed, so more may appear.
    </p>
  );
}
