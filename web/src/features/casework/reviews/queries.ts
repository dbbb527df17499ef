import { queryOptions } from "@tanstack/react-query";
import { answer, api, byId } from "@/api/client";
import { allPages } from "@/api/paging";
import { LIVE, POLL_MS } from "@/api/polling";
import type { Schemas } from "@/api/types";

export type Review = Schemas["Review"];
export type Requirement = Schemas["Requirement"];
export type Line = Schemas["ReviewLine"];
export type Remark = Schemas["ReviewRemark"];
export type Template = Schemas["ReviewTemplate"];

type Parts = Schemas["ReviewWorkspace"];
/** With every part, as none is left out of the request. */
export type Workspace = { [Part in keyof Parts]-?: NonNullable<Parts[Part]> };

export const workspaceQuery = (id: string) =>
  queryOptions({
    queryKey: ["reviews", id, "workspace"],
    queryFn: async () => (await answer(api.GET("/reviews/{id}/workspace", byId(id)))) as Workspace,
    refetchInterval: ({ state }) => (state.data?.review.progress ? POLL_MS : LIVE.refetchInterval),
  });

/** Those who have access now. */
export const partyQuery = (id: string) =>
  queryOptions({
    queryKey: ["matters", id, "guests"],
    queryFn: async () => {
      const invited = await allPages((cursor) =>
        answer(api.GET("/matters/{id}/guests", { params: { path: { id }, query: { cursor } } })),
      );
      return invited.filter(({ revoked_at }) => !revoked_at);
    },
  });

export const templatesQuery = queryOptions({
  queryKey: ["review-templates"],
  queryFn: async () => (await answer(api.GET("/review-templates"))).items,
});

export const versionQuery = (id: string, number: number) =>
  queryOptions({
    queryKey: ["review-templates", id, number],
    queryFn: () =>
      answer(api.GET("/review-templates/{id}/versions/{number}", { params: { path: { id, number: String(number) } } })),
    staleTime: "static",
  });

export const byRemark = ({ review_id, id }: Remark) => ({ params: { path: { id: review_id, remark_id: id } } });

/** Without `requirement_ids`, for every requirement. */
export const runAgain = (id: string, requirement_ids?: string[]) =>
  answer(api.POST("/reviews/{id}/runs", { ...byId(id), body: { requirement_ids } }));
