import { ChartLine, ScanText } from "lucide-react";
import { lazy, Suspense, useRef } from "react";
import type { Fact, Revision } from "@/api/types";
import { IconButton } from "@/components/button";
import { Section } from "@/components/page";
import { SearchBox } from "@/components/search-box";
import { Empty } from "@/components/states";
import { useUrlState } from "@/lib/url-state";
import { FactList } from "./fact-list";
import { isNumeric } from "./numeric";
import { ModelAnswer, readBy } from "./reading";

const FactHistory = lazy(() => import("./fact-history"));

export function CurrentFacts({ revision }: { revision: Revision }) {
  const [q, setQ] = useUrlState("q");
  const [chosen, setChosen] = useUrlState("fact");
  const chart = useRef<HTMLDivElement>(null);
  const numeric = revision.facts.filter(isNumeric);
  // Unless one is chosen, a number that has just changed is the one to chart.
  const charted = chosen || numeric.find(({ name }) => revision.changes.some((change) => change.name === name))?.name;

  const chartButton = (fact: Fact) =>
    isNumeric(fact) && (
      <IconButton
        label={`Chart ${fact.name} over time`}
        icon={<ChartLine />}
        aria-pressed={fact.name === charted}
        className="aria-pressed:bg-accent-soft aria-pressed:text-accent"
        onClick={() => {
          setChosen(fact.name);
          (chart.current ?? document.body).scrollIntoView({ block: "start" });
        }}
      />
    );
  return (
    <>
      <ModelAnswer reading={revision} />
      {charted && (
        <div ref={chart}>
          <Suspense>
            <FactHistory sourceId={revision.source_id} name={charted} />
          </Suspense>
        </div>
      )}
      <Section
        title="Current facts"
        actions={revision.facts.length > 5 && <SearchBox label="Search facts" value={q} onChange={setQ} />}
      >
        {revision.facts.length > 0 ? (
          <FactList facts={revision.facts} search={q} action={chartButton} />
        ) : (
          <Empty icon={ScanText} title="No amounts, dates or periods were found">
            The wording is still watched: any change to it is reported.
          </Empty>
        )}
        <p className="text-xs text-muted">{readBy(revision.extractor)}</p>
      </Section>
    </>
  );
}
