import { ArrowRight } from "lucide-react";
import type { Change } from "@/api/types";
import { cn } from "@/lib/cn";

/** As much of a change as is shown, which is all that a participant gets. */
export type ShownChange = Omit<Change, "kind">;

/** The provision, entry or row that changed. Loose text has none, nor has a change from before units were read. */
export const unitOf = ({ unit, whole_text }: ShownChange) =>
  unit && (unit.kind !== "passage" || unit.citation || whole_text) ? unit : undefined;

/** The values that were replaced by others. Those that only came or went are better read in their sentences. */
export const replaced = ({ values = [] }: ShownChange) => values.filter((value) => value.old_value && value.new_value);

/** A fact is named "Aster Ltd – Standing". Under its row, "Standing" is enough. */
export const ownName = (name: string) => name.split(" – ").at(-1);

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
