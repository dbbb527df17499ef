import type { Schemas } from "@/api/types";
import { count, formatDay } from "@/lib/format";

export type Period = Schemas["ReportPeriod"];

export interface Step {
  /** In full, such as "Week from 3 Mar 2025". */
  name: string;
  /** For the axis. */
  short: string;
}

const written = (options: Intl.DateTimeFormatOptions) => {
  const format = new Intl.DateTimeFormat("en-GB", { ...options, timeZone: "UTC" });
  return (day: string) => format.format(new Date(day));
};
const shortDay = written({ day: "numeric", month: "short" });
const shortMonth = written({ month: "short", year: "numeric" });
const longMonth = written({ month: "long", year: "numeric" });

/** From YYYY-MM, or from the first day that is counted in the month. */
export const monthStep = (start: string): Step => ({
  name: Number(start.slice(8)) > 1 ? `${longMonth(start)}, from ${shortDay(start)}` : longMonth(start),
  short: shortMonth(start),
});

export const stepsOf = ({ step, starts }: Period): Step[] =>
  starts.map((start) =>
    step === "month"
      ? monthStep(start)
      : { name: (step === "week" ? "Week from " : "") + formatDay(start), short: shortDay(start) },
  );

export const periodText = ({ from, to, step }: Period) => `${formatDay(from)} to ${formatDay(to)}, by ${step}`;

export const MINUTE = 60;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export function formatDuration(seconds: number | null | undefined) {
  if (seconds === null || seconds === undefined) return "None resolved";
  if (seconds < MINUTE) return "Under a minute";
  if (seconds < HOUR) return count(Math.round(seconds / MINUTE), "minute");
  const [unit, name] = seconds < 2 * DAY ? [HOUR, "hour"] : [DAY, "day"];
  return count(Math.round((seconds / unit) * 10) / 10, name);
}

export const LENGTHS = {
  7: "7 days",
  30: "30 days",
  91: "3 months",
  182: "6 months",
  365: "12 months",
  730: "2 years",
};
