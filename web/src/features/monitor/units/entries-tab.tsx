import { useInfiniteQuery } from "@tanstack/react-query";
import { PagedList } from "@/components/paged-list";
import { SearchBox, Toolbar } from "@/components/search-box";
import { count } from "@/lib/format";
import { useUrlState } from "@/lib/url-state";
import { useSource } from "../source-queries";
import { entriesQuery, EntryList, NO_ENTRIES } from "./entry-list";

export function Component() {
  const [q, setQ] = useUrlState("q");
  const entries = useInfiniteQuery(entriesQuery(useSource().id, q));
  const total = entries.data?.pages[0]?.total;
  return (
    <>
      <Toolbar>
        <SearchBox label="Search entries" value={q} onChange={setQ} />
        <p role="status" className="text-muted sm:ml-2">
          {total ? count(total, "entry", "entries") + (q ? " found" : ", with those that have left the list") : ""}
        </p>
      </Toolbar>
      <PagedList query={entries} search={q} empty={NO_ENTRIES}>
        {(items) => <EntryList entries={items} />}
      </PagedList>
    </>
  );
}
