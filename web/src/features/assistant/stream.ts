import { EventSourceParserStream } from "eventsource-parser/stream";
import { answer, api } from "@/api/client";
import type { Schemas } from "@/api/types";
import type { Turn } from "./queries";

export type Hear = (event: "step" | "text", text: string) => void;

const BROKEN_OFF = "The connection broke before the answer was complete. Please ask again.";

/** Asks, and passes on the answer as it is written. Only the turn that it gives at the end counts. */
export async function streamTurn(body: Schemas["NewMessage"], hear: Hear): Promise<Turn> {
  const bytes = await answer(api.POST("/assistant/stream", { body, parseAs: "stream" }));
  const events = bytes?.pipeThrough(new TextDecoderStream()).pipeThrough(new EventSourceParserStream()).getReader();
  for (;;) {
    const next = await events?.read().catch(() => undefined);
    if (!next?.value) throw new Error(BROKEN_OFF);
    const { event, data } = next.value;
    if (event === "done") return JSON.parse(data) as Turn;
    if (event === "error") throw new Error((JSON.parse(data) as { detail: string }).detail);
    if (event === "step" || event === "text") hear(event, (JSON.parse(data) as { text: string }).text);
  }
}
