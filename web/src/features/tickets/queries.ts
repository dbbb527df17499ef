import { queryOptions } from "@tanstack/react-query";
import { answer, api, byId } from "@/api/client";
import { allPages } from "@/api/paging";
import type { Schemas } from "@/api/types";

export type Ticket = Schemas["Ticket"];
export type TicketComment = Schemas["TicketComment"];

export const ticketQuery = (id: string) =>
  queryOptions({ queryKey: ["tickets", id], queryFn: () => answer(api.GET("/tickets/{id}", byId(id))) });

/** Those who have access now. The timeline has the ones who lost it. */
export const participantsQuery = (id: string) =>
  queryOptions({
    queryKey: ["tickets", id, "participants"],
    queryFn: async () => {
      const invited = await allPages((cursor) =>
        answer(api.GET("/tickets/{id}/participants", { params: { path: { id }, query: { cursor } } })),
      );
      return invited.filter(({ revoked_at }) => !revoked_at);
    },
  });
