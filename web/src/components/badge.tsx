import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { cn } from "@/lib/cn";

export const TONES = {
  neutral: "bg-sunken text-muted",
  accent: "bg-accent-soft text-accent",
  good: "bg-good-soft text-good",
  warn: "bg-warn-soft text-warn",
  bad: "bg-bad-soft text-bad",
};

export interface BadgeProps {
  tone?: keyof typeof TONES;
  icon?: LucideIcon;
  children: ReactNode;
}

export function Badge({ tone = "neutral", icon: Icon, children }: BadgeProps) {
  return (
    <span
      className={cn(
        "inline-flex h-5.5 shrink-0 items-center gap-1 rounded-full px-2 font-sans text-xs font-medium whitespace-nowrap ring-1 ring-current/15 ring-inset",
        TONES[tone],
      )}
    >
      {Icon && <Icon className="size-3" />}
      {children}
    </span>
  );
}

export interface Mark {
  label: string;
  icon: LucideIcon;
  tone: BadgeProps["tone"];
}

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
