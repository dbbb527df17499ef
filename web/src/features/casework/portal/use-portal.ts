import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { answer, byId, publicApi } from "@/api/client";
import { LIVE } from "@/api/polling";
import type { Schemas } from "@/api/types";
import { upload } from "@/api/upload";
import { isRefusal, type Visit } from "@/features/tickets";
import { download } from "@/lib/download";

const POLL_MS = 1_000;
/** An upload is listed, and a problem with it known, a little after its last byte. */
const WATCH_UPLOADS_MS = 30_000;

export type Portal = ReturnType<typeof usePortal>;
export type PortalMatter = Schemas["PortalMatter"];

/** The matter, and the calls that a visit allows. */
export function usePortal(token: string, visit: Visit) {
  const headers = { Authorization: `Bearer ${visit.access_token}` };
  const [watchUntil, setWatchUntil] = useState(0);
  const matter = useQuery({
    queryKey: ["guest", token, "matter"],
    queryFn: () => answer(publicApi.GET("/portal/matter", { headers })),
    refetchInterval: ({ state }) =>
      !isRefusal(state.error) && (state.dataUpdatedAt < watchUntil ? POLL_MS : LIVE.refetchInterval),
    refetchOnWindowFocus: ({ state }) => !isRefusal(state.error),
    gcTime: 0,
  });
  function noticeEnd(error: Error): never {
    if (isRefusal(error)) void matter.refetch();
    throw error;
  }
  const save = async (link: Promise<Schemas["FileLink"]>) => download((await link.catch(noticeEnd)).url);
  return {
    matter,
    upload: async (file: File) => {
      const id = await upload(file, (body) =>
        answer(publicApi.POST("/portal/documents", { headers, body })).catch(noticeEnd),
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
