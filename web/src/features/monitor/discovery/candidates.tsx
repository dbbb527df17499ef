import { Check, FileText, Newspaper, Plus, Rss, Scale, SearchX, Table2 } from "lucide-react";
import { useState } from "react";
import { Link } from "react-router";
import { answer, api, byId } from "@/api/client";
import type { Schemas } from "@/api/types";
import { Badge, MarkBadge, type Mark } from "@/components/badge";
import { Button } from "@/components/button";
import { Rows } from "@/components/card";
import { ExternalLink } from "@/components/external-link";
import { Notice } from "@/components/notice";
import { Section } from "@/components/page";
import { Empty } from "@/components/states";
import { count, formatDay, shortUrl } from "@/lib/format";
import { useAction } from "@/lib/use-action";
import { AddSourceButton } from "../add-source-button";

type Candidate = Schemas["SourceCandidate"];

const KINDS: Record<Candidate["kind"], Mark> = {
  feed: { label: "Feed", icon: Rss, tone: "accent" },
  list: { label: "List", icon: Newspaper, tone: "accent" },
  act: { label: "Act", icon: Scale, tone: "accent" },
  register: { label: "Register", icon: Table2, tone: "accent" },
  page: { label: "Page", icon: FileText, tone: "neutral" },
};

export function Candidates({ id, found }: { id: string; found: Schemas["DiscoveryResult"] }) {
  const { url, candidates, visits, notes } = found;
  const [ticked, setTicked] = useState<string[]>([]);
  const urls = candidates.filter((it) => !it.source_id && ticked.includes(it.url)).map((it) => it.url);
  const add = useAction(
    () => answer(api.POST("/discoveries/{id}/sources", { ...byId(id), body: { urls } })),
    "Added. The first checks have started.",
  );
  return (
    <Section title={`Found on ${shortUrl(url)}`} about={`Best first, from ${count(visits, "page")} visited.`}>
      {notes.length > 0 && <Notice>{notes.join(" ")}</Notice>}
      {candidates.length === 0 ? (
        <Empty icon={SearchX} title="Nothing to watch was found" action={<AddSourceButton />}>
          Start from one of the site’s sections, or add a page by its address.
        </Empty>
      ) : (
        <>
          <Rows label="Proposed sources">
            {candidates.map((candidate) => (
              <Row
                key={candidate.url}
                candidate={candidate}
                twin={candidates.find((other) => other.url === candidate.same_as)}
                ticked={ticked.includes(candidate.url)}
                onTick={(on) =>
                  setTicked(on ? [...ticked, candidate.url] : ticked.filter((it) => it !== candidate.url))
                }
              />
            ))}
          </Rows>
          <div className="sticky bottom-0 z-10 flex justify-end border-t bg-canvas py-3">
            <Button
              variant="primary"
              icon={<Plus />}
              disabled={urls.length === 0}
              busy={add.isPending}
              onClick={() => add.mutate()}
            >
              {urls.length === 0 ? "Watch the ticked sources" : `Watch ${count(urls.length, "source")}`}
            </Button>
          </div>
        </>
      )}
    </Section>
  );
}

interface RowProps {
  candidate: Candidate;
  /** A better candidate with the same entries. */
  twin?: Candidate;
  ticked: boolean;
  onTick: (ticked: boolean) => void;
}

function Row({ candidate, twin, ticked, onTick }: RowProps) {
  const { url, kind, title, description, frequency, entries, source_id } = candidate;
  const about = [kind !== "page" && description, frequency, twin && `The same entries as “${twin.title}”`];
  return (
    <li className="grid gap-x-8 gap-y-2 lg:grid-cols-2">
      <div className="min-w-0">
        <div className="flex flex-wrap items-center gap-x-2 gap-y-1">
          <label className="flex min-w-0 items-center gap-3 font-medium">
            <input
              type="checkbox"
              className="size-4 shrink-0 accent-accent"
              checked={ticked || Boolean(source_id)}
              disabled={Boolean(source_id)}
              onChange={(event) => onTick(event.target.checked)}
            />
            <span dir="auto">{title}</span>
          </label>
          <MarkBadge mark={KINDS[kind]} />
          {source_id && (
            <Link to={`/sources/${source_id}`} className="flex">
              <Badge tone="good" icon={Check}>
                Watched
              </Badge>
            </Link>
          )}
        </div>
        <div className="mt-1 pl-7 text-[0.8125rem] text-muted">
          <ExternalLink url={url} />
          <p>{about.filter(Boolean).join(" · ")}</p>
        </div>
      </div>
      {!twin && entries.length > 0 && (
        <div className="min-w-0 pl-7 text-[0.8125rem] lg:pl-0">
          {entries.map((entry, index) => (
            <p key={index} className="flex gap-3">
              {entry.date && <span className="w-22 shrink-0 text-muted">{formatDay(entry.date)}</span>}
              <span dir="auto" className="truncate" title={entry.title}>
                {entry.title}
              </span>
            </p>
          ))}
        </div>
      )}
    </li>
  );
}
