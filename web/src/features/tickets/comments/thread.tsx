import type { ReactNode } from "react";
import { itemsOf, type Paged } from "@/api/paging";
import { NextPage } from "@/components/paged-list";
import { Loaded, LoadError } from "@/components/states";

interface Props<T> {
  label: string;
  /** Its pages come newest first. */
  query: Paged<T>;
  empty?: ReactNode;
  /** Gives an item's `li`. */
  children: (item: T) => ReactNode;
}

/** A conversation, which reads downwards to the newest, and loads earlier parts above. */
export function Thread<T>({ label, query, empty, children }: Props<T>) {
  return (
    <Loaded query={query}>
      {(data) => {
        const items = itemsOf(data).toReversed();
        if (items.length === 0) return empty;
        return (
          <>
            <NextPage query={query}>Show earlier</NextPage>
            <ol
              aria-label={label}
              className="relative flex flex-col gap-3 *:relative before:absolute before:top-2 before:-bottom-3 before:left-[1.4375rem] before:w-0.5 before:bg-line last:before:hidden"
            >
              {items.map((item) => children(item))}
            </ol>
            {query.error && <LoadError error={query.error} retry={query.refetch} />}
          </>
        );
      }}
    </Loaded>
  );
}
