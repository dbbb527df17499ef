import { useMutation } from "@tanstack/react-query";
import { RotateCcw } from "lucide-react";
import { useEffect, useRef, useState } from "react";
import { answer, api, byId } from "@/api/client";
import { Button, IconButton } from "@/components/button";
import { Notice } from "@/components/notice";
import { useBot, useDraftState } from "./context";
import { Bubble, TurnView } from "./conversations/turn-view";
import type { Turn } from "./queries";

/** A conversation with the draft. It fills the height that it is given. */
export function Trial() {
  const { bot, draft } = useBot();
  const { look } = useDraftState().work.design;
  const [turns, setTurns] = useState<Turn[]>([]);
  const [typed, setTyped] = useState("");
  const input = useRef<HTMLInputElement>(null);
  const log = useRef<HTMLDivElement>(null);
  const last = turns.at(-1);

  const say = useMutation({
    meta: { readOnly: true },
    mutationFn: async (message: string) => {
      await draft.save();
      const body = { message, conversation_id: last?.conversation_id };
      return answer(api.POST("/bots/{id}/trials", { ...byId(bot.id), body }));
    },
    onSuccess: (turn, message) => {
      setTurns((before) => [...before, turn]);
      setTyped((now) => (now === message ? "" : now));
    },
  });
  function send(message: string) {
    input.current?.focus();
    if (message.trim() && !say.isPending) say.mutate(message);
  }
  function restart() {
    setTurns([]);
    say.reset();
  }

  useEffect(() => {
    const newest = log.current?.querySelector<HTMLElement>("article:last-of-type");
    if (newest) log.current?.scrollTo({ top: newest.offsetTop - 12 });
  }, [turns]);

  return (
    <div className="flex h-full min-h-0 flex-col">
      <div
        ref={log}
        role="log"
        aria-label="Trial"
        tabIndex={0}
        className="relative flex flex-1 flex-col gap-3 overflow-y-auto p-4 -outline-offset-2"
      >
        {look.greeting && <Bubble>{look.greeting}</Bubble>}
        {turns.map((turn) => (
          <TurnView key={turn.number} turn={turn} />
        ))}
        {last?.handed_over && <p className="text-muted">Handed over. From here on, only people reply.</p>}
        <div className="flex flex-wrap gap-2">
          {(last?.choices ?? look.starters).map((choice, index) => (
            <Button
              key={index}
              size="small"
              className="h-auto min-h-7 max-w-full py-1 text-left whitespace-normal"
              onClick={() => send(choice)}
            >
              {choice}
            </Button>
          ))}
        </div>
      </div>
      <form
        className="flex flex-col gap-2 border-t p-3"
        onSubmit={(event) => {
          event.preventDefault();
          send(typed);
        }}
      >
        {say.error && <Notice tone="bad">{say.error.message}</Notice>}
        <div className="flex items-center gap-2">
          <input
            ref={input}
            aria-label="Message"
            placeholder="Ask as a visitor would"
            dir="auto"
            maxLength={1000}
            className="control"
            value={typed}
            onChange={({ target }) => setTyped(target.value)}
          />
          <Button type="submit" busy={say.isPending}>
            Send
          </Button>
          <IconButton label="Start again" icon={<RotateCcw />} disabled={!last || say.isPending} onClick={restart} />
        </div>
        <p className="text-xs text-muted">
          A trial reads the drafts of the knowledge bases.
          {bot.design.kind === "chatflow" && " Its HTTP requests are really made."}
        </p>
      </form>
    </div>
  );
}
