import { createContext, use } from "react";
import { useStore } from "@/lib/store";
import type { Draft } from "./draft";
import type { Bot } from "./queries";

export const BotContext = createContext<{ bot: Bot; draft: Draft } | null>(null);

/** The bot on screen as the server has it, its draft, and the address of its page. */
export function useBot() {
  const context = use(BotContext);
  if (!context) throw new Error("This belongs inside a bot's layout.");
  const { kind } = context.bot.design;
  return { ...context, kind, home: `/${kind}s/${context.bot.id}` };
}

export function useDraftState() {
  const { draft } = useBot();
  return useStore(draft);
}
