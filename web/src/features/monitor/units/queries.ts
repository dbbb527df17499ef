import { queryOptions, skipToken, useQuery } from "@tanstack/react-query";
import { answer, api } from "@/api/client";
import { allPages } from "@/api/paging";
import type { Provision, Source } from "@/api/types";

/** What a source holds, without its provisions. Nothing until it has been read. */
export const useHoldings = ({ id, latest_revision_id }: Source) =>
  useQuery({
    queryKey: ["sources", id, "holdings", latest_revision_id],
    queryFn: latest_revision_id
      ? () => answer(api.GET("/sources/{id}/outline", { params: { path: { id }, query: { summary: true } } }))
      : skipToken,
    // Its tabs must not blink when a check brings a new revision.
    placeholderData: (earlier, query) => (query?.queryKey[1] === id ? earlier : undefined),
    staleTime: "static",
  });

/** A source's whole table of contents. */
export const contentsQuery = (source?: Source) =>
  queryOptions({
    queryKey: ["sources", source?.id, "contents", source?.latest_revision_id],
    queryFn: async (): Promise<Provision[]> => {
      if (!source?.latest_revision_id) return [];
      const path = { id: source.id };
      return allPages(async (cursor) => {
        const outline = await answer(api.GET("/sources/{id}/outline", { params: { path, query: { cursor } } }));
        return { items: outline.provisions, next_cursor: outline.next_cursor };
      });
    },
    staleTime: "static",
  });
