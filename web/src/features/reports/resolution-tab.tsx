import { useQuery } from "@tanstack/react-query";
import { Timer } from "lucide-react";
import { Link } from "react-router";
import type { Schemas } from "@/api/types";
import { Button } from "@/components/button";
import { Card } from "@/components/card";
import { Section } from "@/components/page";
import { Empty, Loaded } from "@/components/states";
import { formatNumber } from "@/lib/format";
import { ColumnChart } from "./column-chart";
import { FigureTable, Headlines } from "./figures";
import { DAY, formatDuration, HOUR, periodText, stepsOf } from "./labels";
import { resolutionQuery } from "./queries";
import { ScopeBar, useScope } from "./scope";

type Report = Schemas["ResolutionReport"];

export function Component() {
  const report = useQuery(resolutionQuery(useScope()));
  const toTickets = (
    <Button asChild>
      <Link to="/tickets">See tickets</Link>
    </Button>
  );
  return (
    <>
      <ScopeBar report="resolution" lastDay={report.data?.period.to} />
      <Loaded query={report}>
        {(data) =>
          data.projects.length === 0 ? (
            <Empty icon={Timer} title="No tickets opened or resolved in this period" action={toTickets}>
              This report shows how long it takes from the detection of a change to the resolution of its ticket.
            </Empty>
          ) : (
            <>
              <Headlines
                figures={{
                  "Tickets opened": data.total.opened,
                  "Tickets resolved": data.total.resolved,
                  "Average from detection to resolution": formatDuration(data.total.mean_seconds),
                }}
              />
              <div className="grid items-start gap-6 lg:grid-cols-2">
                <Charts report={data} />
                <Tables report={data} />
              </div>
            </>
          )
        }
      </Loaded>
    </>
  );
}

function Charts({ report: { period, steps } }: { report: Report }) {
  const means = steps.map(({ mean_seconds }) => mean_seconds ?? 0);
  const [unit, units] = Math.max(...means) < 2 * DAY ? [HOUR, "Hours"] : [DAY, "Days"];
  const texts = steps.map(({ mean_seconds }) => formatDuration(mean_seconds));
  return (
    <>
      <Section title="Time to resolution" about={periodText(period)}>
        <ColumnChart
          name="Time to resolution"
          steps={stepsOf(period)}
          series={[{ name: `${units} on average`, values: means.map((mean) => mean / unit), texts }]}
          fractions
        />
      </Section>
      <Section title="Opened and resolved" about={periodText(period)}>
        <ColumnChart
          name="Tickets over time"
          steps={stepsOf(period)}
          series={[
            { name: "Opened", values: steps.map(({ opened }) => opened) },
            { name: "Resolved", values: steps.map(({ resolved }) => resolved) },
          ]}
        />
      </Section>
    </>
  );
}

function Tables({ report: { total, bands, projects } }: { report: Report }) {
  const share = (resolved: number) => `${Math.round((100 * resolved) / (total.resolved || 1))}%`;
  return (
    <>
      <Section title="How quickly">
        <Card>
          <FigureTable
            label="Tickets by time taken"
            columns={["Resolved", "Tickets", "Share"]}
            rows={bands.map(({ name, resolved }) => [name, formatNumber(resolved), share(resolved)])}
          />
        </Card>
      </Section>
      <Section title="By project">
        <Card>
          <FigureTable
            label="Tickets by project"
            columns={["Project", "Opened", "Resolved", "Average"]}
            rows={projects.map(({ project_name, total: { opened, resolved, mean_seconds } }) => [
              project_name,
              formatNumber(opened),
              formatNumber(resolved),
              formatDuration(mean_seconds),
            ])}
          />
        </Card>
      </Section>
    </>
  );
}
