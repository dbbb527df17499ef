import type { Schemas } from "@/api/types";
import { Section } from "@/components/page";
import { count } from "@/lib/format";
import { ColumnChart } from "./column-chart";
import { periodText, stepsOf } from "./labels";

export function ChangesChart({ report: { period, total, counts } }: { report: Schemas["ChangesReport"] }) {
  return (
    <Section title={`${count(total, "change")} detected`} about={periodText(period)}>
      <ColumnChart name="Changes over time" steps={stepsOf(period)} series={[{ name: "Changes", values: counts }]} />
    </Section>
  );
}
