import { useQuery } from "@tanstack/react-query";
import { ChartColumn } from "lucide-react";
import { useState } from "react";
import type { Schemas } from "@/api/types";
import { Button } from "@/components/button";
import { Card } from "@/components/card";
import { Section } from "@/components/page";
import { NoMatch } from "@/components/paged-list";
import { SearchBox } from "@/components/search-box";
import { Empty, Loaded } from "@/components/states";
import { pathText } from "@/features/monitor";
import { formatNumber } from "@/lib/format";
import { useUrlState } from "@/lib/url-state";
import { ChangesChart } from "./changes-chart";
import { Sparkline } from "./column-chart";
import { FigureTable } from "./figures";
import { changesQuery } from "./queries";
import { ScopeBar, useScope } from "./scope";

type Place = Schemas["PlaceChanges"];

const PAGE = 10;

export function Component() {
  const report = useQuery(changesQuery(useScope()));
  return (
    <>
      <ScopeBar report="changes" lastDay={report.data?.period.to} />
      <Loaded query={report}>
        {(data) =>
          data.total === 0 ? (
            <Empty icon={ChartColumn} title="No changes in this period">
              Choose a longer one. Each change is counted here as soon as it is detected.
            </Empty>
          ) : (
            <>
              <ChangesChart report={data} />
              <div className="grid items-start gap-6 lg:grid-cols-2">
                <Places kind="Project" places={data.projects} />
                <Places kind="Jurisdiction" places={data.jurisdictions} />
              </div>
            </>
          )
        }
      </Loaded>
    </>
  );
}

function Places({ kind, places }: { kind: "Project" | "Jurisdiction"; places: Place[] }) {
  const word = kind.toLowerCase();
  const [q, setQ] = useUrlState(`${word}-search`);
  const [shown, setShown] = useState(PAGE);
  const found = places.filter(({ project_name, jurisdiction_path }) =>
    pathText([project_name, ...jurisdiction_path])
      .toLowerCase()
      .includes(q.toLowerCase()),
  );
  const highest = Math.max(...places.flatMap(({ counts }) => counts));
  const row = ({ project_name, jurisdiction_path, counts, total }: Place) => [
    kind === "Project" ? (
      project_name
    ) : (
      <>
        {pathText(jurisdiction_path) || "No jurisdiction"}
        <span className="block text-[0.8125rem] text-muted">{project_name}</span>
      </>
    ),
    <span key="changes" className="flex items-center justify-end gap-2">
      <Sparkline values={counts} highest={highest} className="w-24 sm:w-36" />
      <span className="min-w-8 font-medium">{formatNumber(total)}</span>
    </span>,
  ];
  const search = (places.length > PAGE || q) && <SearchBox label={`Search ${word}s`} value={q} onChange={setQ} />;
  return (
    <Section title={`By ${word}`} actions={search} className="*:first:min-h-9">
      {q && found.length === 0 ? (
        <NoMatch search={q} />
      ) : (
        <Card>
          <FigureTable label={`Changes by ${word}`} columns={[kind, "Changes"]} rows={found.slice(0, shown).map(row)} />
        </Card>
      )}
      {found.length > shown && (
        <Button className="self-center" onClick={() => setShown(shown + 2 * PAGE)}>
          Show more
        </Button>
      )}
    </Section>
  );
}
