import { queryOptions } from "@tanstack/react-query";
import { answer, api, byId } from "@/api/client";
import { allPages } from "@/api/paging";
import type { Schemas } from "@/api/types";

// The API lets a request leave these fields out, and always answers with them.
export type Look = Required<Schemas["BotLook"]>;
type Whole<Design> = Required<Omit<Design, "look">> & { look: Look };
export type Chatbot = { kind: "chatbot" } & Whole<Schemas["ChatbotDesign"]>;
export type Chatflow = { kind: "chatflow" } & Whole<Schemas["ChatflowDesign"]>;
export type Design = Chatbot | Chatflow;
export type Kind = Design["kind"];
export type Bot = Omit<Schemas["Bot"], "design"> & { design: Design };
export type Turn = Schemas["BotTurn"];

export const botQuery = (kind: Kind, id: string) =>
  queryOptions({
    queryKey: [kind, id],
    queryFn: async () => (await answer(api.GET(`/${kind}s/{id}`, byId(id)))) as Bot,
  });

export async function putBot(id: string, name: string, design: Design, version?: number) {
  const body = { ...design, name, version };
  return (await answer(api.PUT(`/${design.kind}s/{id}`, { ...byId(id), body }))) as Bot;
}

export const basesQuery = queryOptions({
  queryKey: ["bot-knowledge-bases"],
  queryFn: () => allPages((cursor) => answer(api.GET("/knowledge-bases", { params: { query: { cursor } } }))),
});
