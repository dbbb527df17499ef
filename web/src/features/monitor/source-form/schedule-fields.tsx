import { useWatch } from "react-hook-form";
import { FieldRow } from "@/components/form/form";
import { optionsFrom } from "@/components/select";
import { count } from "@/lib/format";
import { Field, type SourceValues } from "./values";

const KINDS = optionsFrom({
  daily: "Every day",
  weekly: "Every week",
  interval: "At an interval",
  cron: "On a cron schedule",
});
const WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"].map((label) => ({
  value: label.toLowerCase(),
  label,
}));
const INTERVALS = [5, 15, 30, 60, 180, 360, 720, 1440];
const TIME_ZONES = ["UTC", ...Intl.supportedValuesOf("timeZone")];

function describeInterval(minutes: number) {
  if (minutes % 1440 === 0) return count(minutes / 1440, "day");
  return minutes % 60 === 0 ? count(minutes / 60, "hour") : count(minutes, "minute");
}

export function ScheduleFields() {
  const { kind, minutes, time_zone } = useWatch<SourceValues, "schedule">({ name: "schedule" });
  // A value set through the API may not be among the usual ones.
  const intervals = [...new Set([...INTERVALS, Number(minutes)])].sort((a, b) => a - b);
  const zones = [...new Set([...TIME_ZONES, time_zone])];
  return (
    <FieldRow>
      <Field.Select name="schedule.kind" label="Check" options={KINDS} />
      {kind === "interval" && (
        <Field.Select
          name="schedule.minutes"
          label="Every"
          options={intervals.map((one) => ({ value: String(one), label: describeInterval(one) }))}
        />
      )}
      {kind === "weekly" && <Field.Select name="schedule.weekday" label="On" options={WEEKDAYS} />}
      {(kind === "daily" || kind === "weekly") && (
        <Field.Text name="schedule.time" label="At" type="time" required="Choose a time." />
      )}
      {kind === "cron" && (
        <Field.Text
          name="schedule.expression"
          label="Cron expression"
          code
          hint="30 8 * * 1-5 is weekdays at 08:30."
          required="Enter an expression."
        />
      )}
      {kind !== "interval" && (
        <Field.Select
          name="schedule.time_zone"
          label="Time zone"
          options={zones.map((zone) => ({ value: zone, label: zone.replaceAll("_", " ") }))}
        />
      )}
    </FieldRow>
  );
}
