import {
  CircleCheck,
  CircleX,
  Clock,
  Equal,
  Flag,
  GitCompareArrows,
  Paintbrush,
  Pause,
  RefreshCw,
  TriangleAlert,
} from "lucide-react";
import type { Check, Health } from "@/api/types";
import { Badge, type BadgeProps } from "@/components/badge";

const HEALTH: Record<Health["status"], BadgeProps> = {
  pending: { icon: Clock, children: "Not checked yet" },
  ok: { tone: "good", icon: CircleCheck, children: "Working" },
  failing: { tone: "bad", icon: TriangleAlert, children: "Failing" },
  paused: { tone: "warn", icon: Pause, children: "Paused" },
};

const OUTCOMES: Record<Check["outcome"], BadgeProps> = {
  baseline: { tone: "accent", icon: Flag, children: "Baseline" },
  unchanged: { icon: Equal, children: "Unchanged" },
  cosmetic: { icon: Paintbrush, children: "Cosmetic" },
  changed: { tone: "warn", icon: GitCompareArrows, children: "Changed" },
  failed: { tone: "bad", icon: CircleX, children: "Failed" },
};

export function HealthBadge({ health }: { health: Health }) {
  if (health.checking)
    return (
      <Badge tone="accent" icon={RefreshCw}>
        {health.progress ?? "Checking"}…
      </Badge>
    );
  return <Badge {...HEALTH[health.status]} />;
}

export function OutcomeBadge({ outcome }: { outcome: Check["outcome"] }) {
  return <Badge {...OUTCOMES[outcome]} />;
}
