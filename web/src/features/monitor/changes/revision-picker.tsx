import { useInfiniteQuery } from "@tanstack/react-query";
import { useNavigate } from "react-router";
import { itemsOf } from "@/api/paging";
import type { RevisionSummary } from "@/api/types";
import { Select } from "@/components/select";
import { formatDateTime } from "@/lib/format";
import { revisionTitle } from "../revision";
import { revisionsQuery } from "../source-queries";

const OLDER = "older";

/** Chooses any two revisions of a source to compare. */
export function RevisionPicker({ before, after }: { before?: RevisionSummary; after: RevisionSummary }) {
  const navigate = useNavigate();
  const revisions = useInfiniteQuery(revisionsQuery(after.source_id));
  // The two on show may be older than any page loaded so far.
  const known = new Map([...itemsOf(revisions.data), after, ...(before ? [before] : [])].map((one) => [one.id, one]));
  if (known.size < 2) return null;

  const options = [...known.values()]
    .sort((a, b) => Date.parse(b.created_at) - Date.parse(a.created_at))
    .map((one) => ({ value: one.id, label: `${formatDateTime(one.created_at)} · ${revisionTitle(one)}` }));
  if (revisions.hasNextPage) options.push({ value: OLDER, label: "List older revisions…" });

  function compare(from: string | undefined, to: string) {
    if (from === OLDER || to === OLDER) void revisions.fetchNextPage();
    else void navigate({ pathname: `/changes/${to}`, search: from && `from=${from}` }, { preventScrollReset: true });
  }

  return (
    <div className="grid gap-x-4 gap-y-2 text-muted *:flex *:min-w-0 *:items-center *:gap-2 md:grid-cols-2">
      <label>
        <span className="max-md:w-11">Before</span>
        <Select
          className="flex-1"
          options={before ? options : [{ value: "", label: "Nothing" }, ...options]}
          value={before?.id ?? ""}
          onChange={(event) => compare(event.target.value, after.id)}
        />
      </label>
      <label>
        <span className="max-md:w-11">After</span>
        <Select
          className="flex-1"
          options={options}
          value={after.id}
          onChange={(event) => compare(before?.id ?? after.id, event.target.value)}
        />
      </label>
    </div>
  );
}
