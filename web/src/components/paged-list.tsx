import { SearchX } from "lucide-react";
import type { ReactNode } from "react";
import { itemsOf, type Paged } from "@/api/paging";
import { Button, type ButtonProps } from "./button";
import { Empty, Loaded, LoadError } from "./states";

interface Props<T> {
  query: Paged<T>;
  /** What was searched for, if anything: finding nothing is not the same as having nothing. */
  search?: string;
  empty: ReactNode;
  children: (items: T[]) => ReactNode;
}

/** Any list from `pagedQuery`: loading, error, empty, no match, and "Show more". */
export function PagedList<T>({ query, search, empty, children }: Props<T>) {
  return (
    <Loaded query={query}>
      {(data) => {
        const items = itemsOf(data);
        if (items.length === 0) return search ? <NoMatch search={search} /> : empty;
        return (
          <div className="flex min-w-0 flex-col gap-4">
            {children(items)}
            {query.error && <LoadError error={query.error} retry={query.refetch} />}
            <NextPage query={query}>Show more</NextPage>
          </div>
        );
      }}
    </Loaded>
  );
}

export function NextPage({ query, ...button }: ButtonProps & { query: Paged<unknown> }) {
  if (!query.hasNextPage) return null;
  const load = () => void query.fetchNextPage();
  return <Button className="self-center" busy={query.isFetchingNextPage} onClick={load} {...button} />;
}

export function NoMatch({ search }: { search: string }) {
  return (
    <Empty icon={SearchX} title={`Nothing matches “${search}”`}>
      Check the spelling, or try fewer words.
    </Empty>
  );
}
