import { Ban, Hash, Hourglass, Minus, PenLine, Play, Plus } from "lucide-react";
import type { Effect, LegalStatus } from "@/api/types";
import { Badge, type BadgeProps } from "@/components/badge";
import { formatDay } from "@/lib/format";

const EFFECTS: Record<Effect, BadgeProps> = {
  amended: { tone: "accent", icon: PenLine, children: "Amended" },
  inserted: { tone: "good", icon: Plus, children: "Inserted" },
  repealed: { tone: "bad", icon: Ban, children: "Repealed" },
  renumbered: { icon: Hash, children: "Renumbered" },
  commenced: { tone: "good", icon: Play, children: "Commenced" },
  published: { tone: "good", icon: Plus, children: "Published" },
  corrected: { tone: "accent", icon: PenLine, children: "Corrected" },
  withdrawn: { tone: "bad", icon: Minus, children: "Withdrawn" },
  listed: { tone: "good", icon: Plus, children: "Listed" },
  delisted: { tone: "bad", icon: Minus, children: "Delisted" },
};

export const EffectBadge = ({ effect }: { effect: Effect }) => <Badge {...EFFECTS[effect]} />;

/** Whether a provision or a whole text is law. Being in force needs no mention, unless `always`. */
export function StatusBadge({ status, date, always }: { status: LegalStatus; date?: string | null; always?: boolean }) {
  const day = date && formatDay(date);
  switch (status) {
    case "repealed":
      return <Badge {...EFFECTS.repealed}>{day ? `Repealed ${day}` : "Repealed"}</Badge>;
    case "not_yet_in_force":
      return (
        <Badge tone="warn" icon={Hourglass}>
          {day ? `Not in force until ${day}` : "Not yet in force"}
        </Badge>
      );
    case "in_force":
      return always && <Badge tone="good">In force</Badge>;
  }
}
