import { useQuery } from "@tanstack/react-query";
import { Scale } from "lucide-react";
import { Link } from "react-router";
import { answer, api } from "@/api/client";
import type { Schemas } from "@/api/types";
import { Button } from "@/components/button";
import { Card } from "@/components/card";
import { Notice } from "@/components/notice";
import { Section } from "@/components/page";
import { Toolbar } from "@/components/search-box";
import { optionsFrom, Select } from "@/components/select";
import { Empty, Loaded } from "@/components/states";
import { formatNumber } from "@/lib/format";
import { oneOf, useUrlState } from "@/lib/url-state";
import { FigureTable, Headlines } from "./figures";
import { formatDuration, HOUR, LENGTHS } from "./labels";

type Tally = Schemas["OpinionTally"];
type Column = Exclude<keyof Tally, "name" | "median_turnaround_hours">;
type Columns = Partial<Record<Column, string>>;

const UNISSUED = {
  draft: "Draft",
  submitted: "Submitted",
  changes_requested: "Changes requested",
  approved: "Approved",
};
const STATUSES = { ...UNISSUED, issued: "Issued" };
const RECOMMENDATIONS = { positive: "Positive", conditional: "Conditional", negative: "Negative" };

const turnaround = ({ median_turnaround_hours: hours }: Tally) =>
  typeof hours === "number" ? formatDuration(hours * HOUR) : "None issued";

export function Component() {
  const [asked, setDays] = useUrlState("days");
  const days = Number(oneOf<string>(LENGTHS, asked) ?? 365);
  const report = useQuery({
    queryKey: ["reports", "opinions", days],
    queryFn: () => answer(api.GET("/opinion-report", { params: { query: { days } } })),
  });
  const toOpinions = (
    <Button asChild>
      <Link to="/opinions">See opinions</Link>
    </Button>
  );
  return (
    <>
      <Toolbar>
        <Select
          aria-label="Period"
          className="w-34"
          options={optionsFrom(LENGTHS)}
          value={days}
          onChange={(event) => setDays(event.target.value)}
        />
        <p className="text-muted">Opinions begun in this period, in the matters that you may see.</p>
      </Toolbar>
      <Loaded query={report}>
        {(data) =>
          data.all.total === 0 ? (
            <Empty icon={Scale} title="No opinions were begun in this period" action={toOpinions}>
              This report counts opinions by client, status and recommendation, and shows how long they take.
            </Empty>
          ) : (
            <Report report={data} />
          )
        }
      </Loaded>
    </>
  );
}

function Report({ report: { all, by_client, by_author, truncated } }: { report: Schemas["OpinionReport"] }) {
  return (
    <>
      {truncated && <Notice tone="warn">Only the newest 5,000 opinions were counted. Choose a shorter period.</Notice>}
      <Headlines
        figures={{
          "Opinions begun": all.total,
          Issued: all.issued,
          "Median from first draft to issue": turnaround(all),
          "To re-examine": all.needs_reexamination,
        }}
      />
      <div className="grid items-start gap-6 lg:grid-cols-2">
        <Shares title="By status" of="Status" tally={all} rows={STATUSES} total={all.total} />
        <Shares
          title="Issued, by recommendation"
          of="Recommendation"
          tally={all}
          rows={RECOMMENDATIONS}
          total={all.issued}
        />
      </div>
      <Groups
        title="By client"
        of="Client"
        tallies={by_client}
        columns={{ total: "Begun", issued: "Issued", ...RECOMMENDATIONS, needs_reexamination: "To re-examine" }}
      />
      <Groups title="Workload" of="Author" tallies={by_author} columns={STATUSES} />
    </>
  );
}

function Shares(props: { title: string; of: string; tally: Tally; rows: Columns; total: number }) {
  const { title, of, tally, rows, total } = props;
  const figures = (amount: number) => [formatNumber(amount), `${Math.round((100 * amount) / (total || 1))}%`];
  return (
    <Section title={title}>
      <Card>
        <FigureTable
          label={title}
          columns={[of, "Opinions", "Share"]}
          rows={Object.entries(rows).map(([key, name]) => [name, ...figures(tally[key as Column])])}
        />
      </Card>
    </Section>
  );
}

function Groups({ title, of, tallies, columns }: { title: string; of: string; tallies: Tally[]; columns: Columns }) {
  return (
    <Section title={title}>
      <Card role="group" aria-label={title} tabIndex={0} className="overflow-x-auto *:min-w-180">
        <FigureTable
          label={title}
          columns={[of, ...Object.values(columns), "Median turnaround"]}
          rows={tallies.map((tally) => [
            tally.name ?? "No client",
            ...Object.keys(columns).map((key) => formatNumber(tally[key as Column])),
            turnaround(tally),
          ])}
        />
      </Card>
    </Section>
  );
}
