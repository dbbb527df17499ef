import { BellOff, CalendarClock, ChevronDown, ChevronsUp, ChevronUp, Pencil, Undo2 } from "lucide-react";
import type { RevisionSummary, Severity } from "@/api/types";
import { Badge, type BadgeProps } from "@/components/badge";
import { formatDay } from "@/lib/format";

const SEVERITIES: Record<Severity, BadgeProps> = {
  high: { tone: "bad", icon: ChevronsUp, children: "High severity" },
  medium: { tone: "warn", icon: ChevronUp, children: "Medium severity" },
  low: { icon: ChevronDown, children: "Low severity" },
};

const CAUSES: Record<RevisionSummary["cause"], string> = {
  first: "First reading",
  settings: "Read again with new settings",
  source: "Cosmetic differences only",
};

export const revisionTitle = ({ was_change_detected, summary, cause }: RevisionSummary) =>
  was_change_detected ? (summary ?? "The wording changed") : CAUSES[cause];

export const SeverityBadge = ({ severity }: { severity: Severity }) => <Badge {...SEVERITIES[severity]} />;

export function RevisionBadges({
  revision: { severity, effective_date, reverted, noise, edit, held_back },
}: {
  revision: Pick<RevisionSummary, "severity" | "effective_date" | "reverted"> &
    Partial<Pick<RevisionSummary, "noise" | "edit" | "held_back">>;
}) {
  return (
    <>
      {noise ? <Badge icon={BellOff}>Marked as noise</Badge> : severity && <SeverityBadge severity={severity} />}
      {effective_date && (
        <Badge tone="accent" icon={CalendarClock}>
          Effective {formatDay(effective_date)}
        </Badge>
      )}
      {reverted && <Badge icon={Undo2}>Reverts a recent change</Badge>}
      {edit && <Badge icon={Pencil}>Came with an edit</Badge>}
      {held_back ? <Badge icon={BellOff}>{held_back} held back</Badge> : null}
    </>
  );
}
