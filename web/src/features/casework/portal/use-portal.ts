import { useState } from "react";
import { answer, byId, publicApi } from "@/api/client";
import { LIVE, POLL_MS } from "@/api/polling";
import type { Schemas } from "@/api/types";
import { upload } from "@/api/upload";
import { headersOf, useVisited, type Visit } from "@/features/tickets";
import { download } from "@/lib/download";
import type { Placed } from "../documents/namesakes";

/** An upload is listed, and a problem with it known, a little after its last byte. */
const WATCH_UPLOADS_MS = 30_000;

export type Portal = ReturnType<typeof usePortal>;
export type PortalMatter = Schemas["PortalMatter"];

/** The matter, and the calls that a visit allows. */
export function usePortal(token: string, visit: Visit) {
  const headers = headersOf(visit);
  const [watchUntil, setWatchUntil] = useState(0);
  const load = () => answer(publicApi.GET("/portal/matter", { headers }));
  const pause = () => (Date.now() < watchUntil ? POLL_MS : LIVE.refetchInterval);
  const { query: matter, ended, noticeEnd } = useVisited(token, load, pause);
  const save = async (link: Promise<Schemas["FileLink"]>) => download((await link.catch(noticeEnd)).url);
  return {
    matter,
    ended,
    upload: async ({ file, document_id }: Placed) => {
      const id = await upload(file, (body) =>
        answer(publicApi.POST("/portal/documents", { headers, body: { ...body, document_id } })).catch(noticeEnd),
      );
      setWatchUntil(Date.now() + WATCH_UPLOADS_MS);
      return id;
    },
    reply: (path: { id: string; request_id: string }, body: Schemas["NewRequestAnswer"]) =>
      answer(
        publicApi.POST("/portal/reviews/{id}/requests/{request_id}/answers", { headers, params: { path }, body }),
      ).catch(noticeEnd),
    saveDocument: (id: string) =>
      save(answer(publicApi.GET("/portal/documents/{id}/download", { headers, ...byId(id) }))),
    saveReport: (id: string) => save(answer(publicApi.GET("/portal/reviews/{id}/report", { headers, ...byId(id) }))),
  };
}
