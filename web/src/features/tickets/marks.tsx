import {
  CalendarDays,
  ChevronDown,
  ChevronUp,
  CircleCheck,
  CircleDot,
  CircleEllipsis,
  Equal,
  OctagonAlert,
  RotateCcw,
  type LucideIcon,
} from "lucide-react";
import { Badge, type BadgeProps } from "@/components/badge";
import { cn } from "@/lib/cn";
import { formatDay } from "@/lib/format";
import type { Ticket } from "./queries";

export interface Mark {
  label: string;
  icon: LucideIcon;
  tone: BadgeProps["tone"];
}

export const STATUSES: Record<Ticket["status"], Mark> = {
  open: { label: "Open", icon: CircleDot, tone: "accent" },
  in_progress: { label: "In progress", icon: CircleEllipsis, tone: "warn" },
  reopened: { label: "Reopened", icon: RotateCcw, tone: "accent" },
  resolved: { label: "Resolved", icon: CircleCheck, tone: "good" },
};

export const PRIORITIES: Record<Ticket["priority"], Mark> = {
  urgent: { label: "Urgent", icon: OctagonAlert, tone: "bad" },
  high: { label: "High", icon: ChevronUp, tone: "warn" },
  medium: { label: "Medium", icon: Equal, tone: "neutral" },
  low: { label: "Low", icon: ChevronDown, tone: "neutral" },
};

export const markOptions = (marks: Record<string, Mark>) =>
  Object.entries(marks).map(([value, { label, icon }]) => ({ value, label, icon }));

export function MarkBadge({ mark: { label, icon, tone }, of }: { mark: Mark; of?: string }) {
  return (
    <Badge tone={tone} icon={icon}>
      {label}
      {of && <span className="sr-only"> {of}</span>}
    </Badge>
  );
}

export function DueDate({ of: { due_date, overdue } }: { of: Pick<Ticket, "due_date" | "overdue"> }) {
  if (!due_date) return null;
  return (
    <span className={cn("inline-flex items-center gap-1 whitespace-nowrap", overdue && "font-medium text-bad")}>
      <CalendarDays className="size-3.5" />
      {overdue ? "Overdue since" : "Due"} {formatDay(due_date)}
    </span>
  );
}

/** Someone's initials. Their name always stands beside it. */
export function Avatar({ name, className }: { name: string; className?: string }) {
  const words = name.split("@")[0]?.match(/\p{L}[\p{L}\p{M}]*/gu) ?? [];
  const initials = [words[0], words.slice(1).at(-1)].map((word) => word?.match(/^./u)?.[0] ?? "").join("");
  return (
    <span
      aria-hidden
      data-initials={initials}
      className={cn(
        "inline-flex size-6 shrink-0 items-center justify-center rounded-full bg-accent-soft text-[0.625rem] font-semibold text-accent uppercase before:content-[attr(data-initials)]",
        className,
      )}
    />
  );
}

export const LABELS_HINT = "Separate them with commas.";

export const splitLabels = (text: string) =>
  text
    .split(",")
    .map((label) => label.trim())
    .filter(Boolean);
