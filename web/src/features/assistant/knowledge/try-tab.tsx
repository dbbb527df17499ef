import { skipToken, useQuery } from "@tanstack/react-query";
import { TextSearch } from "lucide-react";
import { Link } from "react-router";
import { answer, api, byId } from "@/api/client";
import type { Schemas } from "@/api/types";
import { Rows } from "@/components/card";
import { Quote } from "@/components/evidence/quote";
import { Notice } from "@/components/notice";
import { NoMatch } from "@/components/paged-list";
import { SearchBox, Toolbar } from "@/components/search-box";
import { optionsFrom } from "@/components/select";
import { Empty, Loaded } from "@/components/states";
import { Segmented } from "@/components/toggles";
import { oneOf, useUrlState } from "@/lib/url-state";
import { MODES } from "./marks";
import { buildOf, useBase } from "./queries";

const STAGES: Record<Schemas["KnowledgeStage"], string> = { draft: "Draft", published: "Published" };

export function Component() {
  const base = useBase();
  const [query, setQuery] = useUrlState("q");
  const [chosenMode, setMode] = useUrlState("mode");
  const [chosenStage, setStage] = useUrlState("stage");
  const published = chosenStage === "published" && base.published;
  const mode = oneOf(MODES, chosenMode) ?? (published || base.draft).retrieval;
  const body = { query, mode, stage: published ? "published" : "draft" } as const;
  const found = useQuery({
    queryKey: ["knowledge", base.id, "hits", body, buildOf(base)],
    queryFn: query ? () => answer(api.POST("/knowledge-bases/{id}/queries", { ...byId(base.id), body })) : skipToken,
    // Each query may cost a call to the embedding model.
    refetchOnWindowFocus: false,
  });
  return (
    <div className="flex flex-col gap-4">
      <Toolbar>
        <SearchBox label="Try a query" value={query} onChange={setQuery} />
        <Segmented label="Search by" options={optionsFrom(MODES)} value={mode} onChange={setMode} />
        {base.published && (
          <Segmented label="Search in" options={optionsFrom(STAGES)} value={body.stage} onChange={setStage} />
        )}
      </Toolbar>
      {query ? (
        <Loaded query={found}>
          {({ hits, mode: used }) => (
            <>
              {used !== mode && (
                <Notice>
                  Only keywords were used, as this was indexed with no embedding model, or the model did not answer.
                </Notice>
              )}
              {hits.length === 0 ? <NoMatch search={query} /> : <Hits hits={hits} />}
            </>
          )}
        </Loaded>
      ) : (
        <Empty icon={TextSearch} title="See what a question finds">
          These are the chunks that an answer would rest on, best first.
        </Empty>
      )}
    </div>
  );
}

function Hits({ hits }: { hits: Schemas["AnswerCitation"][] }) {
  return (
    <Rows label="Best chunks">
      {hits.map(({ title, link, quote, page }, index) => (
        <li key={link} className="flex gap-3">
          <span className="w-4.5 text-muted tabular-nums">{index + 1}</span>
          <div className="min-w-0 flex-1">
            <Link to={link} className="stretched font-medium wrap-anywhere">
              {title}
            </Link>
            <Quote anchor={{ quote, page }} className="mt-1 whitespace-pre-line" />
          </div>
        </li>
      ))}
    </Rows>
  );
}
