import { useInfiniteQuery, useQuery } from "@tanstack/react-query";
import { CircleCheck } from "lucide-react";
import { Rows } from "@/components/card";
import { Notice } from "@/components/notice";
import { Section } from "@/components/page";
import { PagedList } from "@/components/paged-list";
import { SearchBox } from "@/components/search-box";
import { Empty, Loaded } from "@/components/states";
import { useUrlState } from "@/lib/url-state";
import { ColumnChart } from "./column-chart";
import { FailingRow } from "./failing-row";
import { Headlines } from "./figures";
import { periodText, stepsOf } from "./labels";
import { failingQuery, healthQuery } from "./queries";
import { QuietSources } from "./quiet-sources";
import { ScopeBar, useScope } from "./scope";

export function Component() {
  const scope = useScope();
  const report = useQuery(healthQuery(scope));
  return (
    <>
      <ScopeBar report="health" lastDay={report.data?.period.to} />
      <Loaded query={report}>
        {({ sources: { working, failing, paused, pending }, complete, period, outages }) => (
          <>
            <Section title="Sources now">
              {!complete && <Notice tone="warn">Only the first 20,000 sources are counted. Choose a project.</Notice>}
              <Headlines figures={{ Working: working, Failing: failing, Paused: paused, "Not yet checked": pending }} />
            </Section>
            <Failing projectId={scope.project_id} />
            <QuietSources projectId={scope.project_id} />
            <Section title="Outages" about={`Times that a source failed three checks in a row. ${periodText(period)}`}>
              <ColumnChart
                name="Outages over time"
                steps={stepsOf(period)}
                series={[{ name: "Outages", values: outages }]}
              />
            </Section>
          </>
        )}
      </Loaded>
    </>
  );
}

function Failing({ projectId }: { projectId?: string }) {
  const [q, setQ] = useUrlState("q");
  const sources = useInfiniteQuery(failingQuery({ project_id: projectId, q: q || undefined }));
  return (
    <Section
      title="Failing sources"
      about="A change in these goes unseen until they can be read again."
      actions={<SearchBox label="Search failing sources" value={q} onChange={setQ} />}
    >
      <PagedList query={sources} search={q} empty={<Empty icon={CircleCheck} title="No source is failing" />}>
        {(items) => (
          <Rows label="Failing sources">
            {items.map((source) => (
              <FailingRow key={source.id} source={source} />
            ))}
          </Rows>
        )}
      </PagedList>
    </Section>
  );
}
