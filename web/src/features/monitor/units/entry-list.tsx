import { Newspaper } from "lucide-react";
import { answer, api } from "@/api/client";
import { pagedQuery } from "@/api/paging";
import type { Schemas } from "@/api/types";
import { Rows } from "@/components/card";
import { ExternalLink } from "@/components/external-link";
import { Empty } from "@/components/states";
import { formatDate, formatDay } from "@/lib/format";
import { historyKey } from "../source-queries";

export const entriesQuery = (id: string, q = "") =>
  pagedQuery([...historyKey(id), "entries", q], (cursor) =>
    answer(api.GET("/sources/{id}/entries", { params: { path: { id }, query: { cursor, q: q || undefined } } })),
  );

export const NO_ENTRIES = (
  <Empty icon={Newspaper} title="Nothing has been published yet">
    The first entry to appear on this list will be reported as a change.
  </Empty>
);

export function EntryList({ entries }: { entries: Schemas["SeenEntry"][] }) {
  return (
    <Rows label="Entries">
      {entries.map(({ title, url, date, first_seen_at }, index) => (
        <li key={index} className="gap-x-6 sm:flex">
          <p dir="auto" className="min-w-0 flex-1">
            {url ? <ExternalLink url={url}>{title}</ExternalLink> : title}
          </p>
          <p className="text-[0.8125rem] leading-5 whitespace-nowrap text-muted">
            {date ? formatDay(date) : `First seen ${formatDate(first_seen_at)}`}
          </p>
        </li>
      ))}
    </Rows>
  );
}
