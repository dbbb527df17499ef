import { queryClient } from "@/api/query-client";
import { Autosave, type Saved } from "@/lib/autosave";
import { botQuery, putBot, type Bot, type Design } from "./queries";

const PAUSE_MS = 700;

export interface Work {
  name: string;
  design: Design;
}

interface State extends Saved {
  work: Work;
  /** Counts the times that the server's design replaced it, after which the editors start again. */
  replaced: number;
}

const textOf = ({ name, design }: Work) => JSON.stringify([name, design]);

/** The design on screen. */
export class Draft extends Autosave<State> {
  private readonly id: string;
  /** What the server last said that it holds. */
  private stored = "";
  /** Of that. Without it, a save replaces whatever is there. */
  private version?: number;

  constructor(bot: Bot) {
    super({ work: bot, saved: true, replaced: 0 });
    this.id = bot.id;
    this.take(bot);
  }

  private take(bot: Bot) {
    this.stored = textOf(bot);
    this.version = bot.version;
  }

  edit(change: (work: Work) => Work) {
    const work = change(this.current.work);
    if (textOf(work) === textOf(this.current.work)) return;
    this.set({ ...this.current, work, saved: false });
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
    this.take(bot);
    this.set({ work: bot, saved: true, replaced: this.current.replaced + 1 });
  }

  /** Saves over what a colleague has saved meanwhile. */
  overwrite() {
    this.version = undefined;
    return this.save();
  }

  protected async send() {
    const { work } = this.current;
    const { queryKey } = botQuery(work.design.kind, this.id);
    const bot = await putBot(this.id, work.name, work.design, this.version);
    // A read that began before this save would bring back the design from before.
    await queryClient.cancelQueries({ queryKey });
    this.take(bot);
    queryClient.setQueryData(queryKey, bot);
    this.set({ ...this.current, saved: this.current.work === work, error: undefined });
  }
}
