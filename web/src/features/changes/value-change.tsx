import { ArrowRight } from "lucide-react";
import type { Change } from "@/api/types";
import { cn } from "@/lib/cn";

/** As much of a change as is shown, which is all that a participant gets. */
export type ShownChange = Omit<Change, "kind">;

/** "60 EUR → 80 EUR". A fact that appeared or went has one side only. */
export function ValueChange({
  change: { old_value, new_value },
  className,
}: {
  change: Pick<Change, "old_value" | "new_value">;
  className?: string;
}) {
  return (
    <span className={cn("inline-flex min-w-0 flex-wrap items-center gap-x-2 gap-y-1", className)}>
      {old_value && <del className="min-w-0 rounded-sm bg-bad-soft px-1.5 text-bad decoration-1">{old_value}</del>}
      {old_value && new_value && <ArrowRight role="img" aria-label="changed to" className="text-muted" />}
      {new_value && (
        <ins className="min-w-0 rounded-sm bg-good-soft px-1.5 font-semibold text-good no-underline">{new_value}</ins>
      )}
      {!(old_value && new_value) && (
        <span className="text-xs font-normal text-muted">{new_value ? "new" : "removed"}</span>
      )}
    </span>
  );
}
