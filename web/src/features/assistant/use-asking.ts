import { useMutation, useQueryClient, type InfiniteData, type QueryKey } from "@tanstack/react-query";
import { useState } from "react";
import type { Page } from "@/api/paging";
import type { Turn } from "./queries";
import type { Hear } from "./stream";

type Turns = InfiniteData<Page<Turn>>;
export type Asking = ReturnType<typeof useAsking>;

const SILENCE = { step: "Reading", text: "" };

interface Options {
  ask: (message: string, hear: Hear) => Promise<Turn>;
  /** Of the list that a turn belongs in. */
  keyOf: (turn: Turn) => QueryKey;
  onTurn?: (turn: Turn) => void;
}

function withTurn(turn: Turn, old: Turns = { pages: [{ items: [] }], pageParams: [undefined] }): Turns {
  const pages = old.pages.map((page, index) => {
    const others = page.items.filter(({ id }) => id !== turn.id);
    return { ...page, items: index === 0 ? [turn, ...others] : others };
  });
  return { ...old, pages };
}

/** One question at a time. What was typed stays until its answer is whole. */
export function useAsking({ ask, keyOf, onTurn }: Options) {
  const client = useQueryClient();
  const [draft, setDraft] = useState("");
  const [heard, setHeard] = useState(SILENCE);
  const hear: Hear = (event, text) =>
    setHeard((before) => (event === "step" ? { ...before, step: text } : { ...before, text: before.text + text }));
  const turn = useMutation({
    meta: { readOnly: true },
    mutationFn: (message: string) => ask(message, hear),
    onSuccess: (done) => void client.setQueryData<Turns>(keyOf(done), (old) => withTurn(done, old)),
  });

  function send(message: string) {
    if (turn.isPending || !message.trim()) return;
    setDraft(message);
    setHeard(SILENCE);
    turn.mutate(message, {
      onSuccess: (done) => {
        setDraft("");
        onTurn?.(done);
      },
    });
  }

  const underWay = turn.isPending ? { message: turn.variables, ...heard } : undefined;
  return { draft, setDraft, send, underWay, error: turn.error };
}
