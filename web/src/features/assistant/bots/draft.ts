import { ApiError } from "@/api/error";
import { queryClient } from "@/api/query-client";
import { botQuery, putBot, type Bot, type Design } from "./queries";

const PAUSE_MS = 700;
const RETRY_MS = 5_000;

export interface Work {
  name: string;
  design: Design;
}

interface State {
  work: Work;
  saved: boolean;
  /** Counts the times that the server's design replaced it, after which the editors start again. */
  replaced: number;
  /** Why the last save failed. */
  error?: Error;
}

const textOf = ({ name, design }: Work) => JSON.stringify([name, design]);

/** The design on screen. It saves itself after a pause, one request at a time. */
export class Draft {
  private readonly id: string;
  private current: State;
  /** What the server last said that it holds. */
  private stored = "";
  /** Of that. Without it, a save replaces whatever is there. */
  private version?: number;
  private readonly listeners = new Set<() => void>();
  private timer?: ReturnType<typeof setTimeout>;
  private saving?: Promise<void>;

  constructor(bot: Bot) {
    this.id = bot.id;
    this.take(bot);
    this.current = { work: bot, saved: true, replaced: 0 };
  }

  subscribe = (listener: () => void) => {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  };

  state = () => this.current;

  private take(bot: Bot) {
    this.stored = textOf(bot);
    this.version = bot.version;
  }

  private set(change: Partial<State>) {
    this.current = { ...this.current, ...change };
    for (const listener of this.listeners) listener();
  }

  private saveIn(delay: number) {
    clearTimeout(this.timer);
    // The state says why it failed.
    this.timer = setTimeout(() => void this.save().catch(() => undefined), delay);
  }

  edit(change: (work: Work) => Work) {
    const work = change(this.current.work);
    if (textOf(work) === textOf(this.current.work)) return;
    this.set({ work, saved: false });
    this.saveIn(PAUSE_MS);
  }

  /** Takes up what was saved elsewhere, unless that would lose something. */
  follow(bot: Bot) {
    if (!this.current.saved) return;
    if (textOf(bot) === this.stored) this.take(bot);
    else this.discard(bot);
  }

  /** Gives up the unsaved edits. */
  discard(bot: Bot) {
    clearTimeout(this.timer);
    this.take(bot);
    this.set({ work: bot, saved: true, error: undefined, replaced: this.current.replaced + 1 });
  }

  /** Ends once every edit, made before or meanwhile, is saved. */
  save() {
    clearTimeout(this.timer);
    return (this.saving ??= this.sendAll().finally(() => (this.saving = undefined)));
  }

  /** Saves over what a colleague has saved meanwhile. */
  overwrite() {
    this.version = undefined;
    return this.save();
  }

  private async sendAll() {
    try {
      while (!this.current.saved) {
        const { work } = this.current;
        const { queryKey } = botQuery(work.design.kind, this.id);
        const bot = await putBot(this.id, work.name, work.design, this.version);
        // A read that began before this save would bring back the design from before.
        await queryClient.cancelQueries({ queryKey });
        this.take(bot);
        queryClient.setQueryData(queryKey, bot);
        this.set({ saved: this.current.work === work, error: undefined });
      }
    } catch (error) {
      this.set({ error: error as Error });
      if (error instanceof ApiError && error.isPassing) this.saveIn(RETRY_MS);
      throw error;
    }
  }
}
