import { queryOptions } from "@tanstack/react-query";
import { answer, api, byId } from "@/api/client";
import { allPages } from "@/api/paging";
import { POLL_MS } from "@/api/polling";
import type { Schemas } from "@/api/types";
import { download } from "@/lib/download";

export type MatterDocument = Schemas["Document"];
export type Anchor = Schemas["Anchor"];
export type Citation = Schemas["Citation"];
export type TextBlock = Schemas["TextBlock"];
export type TextSelection = Schemas["TextSelection"];
export type DocumentField = Schemas["DocumentField"];

export const isUnderWay = ({ status }: MatterDocument) => status === "uploading" || status === "processing";

/** It asks again for as long as the document is being uploaded or read. */
export const documentQuery = (id: string) =>
  queryOptions({
    queryKey: ["documents", id],
    queryFn: () => answer(api.GET("/documents/{id}", byId(id))),
    refetchInterval: ({ state }) => (state.data && isUnderWay(state.data) ? POLL_MS : false),
  });

/** It differs whenever the text does, which the edition would do for every correction too. */
export const textKey = ({ id, latest, format, recognised_pages }: MatterDocument) =>
  ["documents", id, "text", latest?.number, format, recognised_pages] as const;

/** A very long block comes in parts with the same index. */
function wholeBlocks(parts: TextBlock[]) {
  const blocks = new Map<number, TextBlock>();
  for (const part of parts) {
    const start = blocks.get(part.index);
    blocks.set(
      part.index,
      start ? { ...start, text: start.text + part.text, pieces: [...start.pieces, ...part.pieces] } : part,
    );
  }
  return [...blocks.values()];
}

export const textQuery = (document: MatterDocument) =>
  queryOptions({
    queryKey: textKey(document),
    queryFn: async () =>
      document.format
        ? allPages((cursor) =>
            answer(api.GET("/documents/{id}/text", { params: { path: { id: document.id }, query: { cursor } } })),
          ).then(wholeBlocks)
        : [],
    staleTime: "static",
  });

export const fieldsQuery = ({ id, edition, status }: MatterDocument) =>
  queryOptions({
    queryKey: ["documents", id, "fields", edition, status],
    queryFn: () => answer(api.GET("/documents/{id}/fields", byId(id))),
  });

export const clipsQuery = ({ id, edition, status }: MatterDocument) =>
  queryOptions({
    queryKey: ["documents", id, "clips", edition, status],
    queryFn: () =>
      allPages((cursor) =>
        answer(api.GET("/documents/{id}/clips", { params: { path: { id }, query: { cursor, limit: 100 } } })),
      ),
  });

export async function addressOf(id: string, version?: number) {
  return (await answer(api.GET("/documents/{id}/download", { params: { path: { id }, query: { version } } }))).url;
}

export const downloadDocument = async (id: string, version?: number) => download(await addressOf(id, version));
