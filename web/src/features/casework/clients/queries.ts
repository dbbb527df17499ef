import { queryOptions } from "@tanstack/react-query";
import { answer, api } from "@/api/client";
import { allPages } from "@/api/paging";
import type { Schemas } from "@/api/types";

export type Client = Schemas["Client"];

export const allClientsQuery = queryOptions({
  queryKey: ["clients", "all"],
  queryFn: () => allPages((cursor) => answer(api.GET("/clients", { params: { query: { cursor, limit: 50 } } }))),
});

/** A bank is often a client once for each branch. */
export const clientOption = ({ id, name, branch }: Client) => ({
  value: id,
  label: branch ? `${name}, ${branch}` : name,
});
