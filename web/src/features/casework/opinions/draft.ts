import { answer, api, byId } from "@/api/client";
import { ApiError } from "@/api/error";
import { queryClient } from "@/api/query-client";
import { opinionQuery, type Opinion, type OpinionSection } from "./queries";

const PAUSE_MS = 900;
const RETRY_MS = 5_000;

interface Words {
  title: string;
  sections: OpinionSection[];
  recommendation: Opinion["recommendation"];
}

interface State {
  words: Words;
  /** The edition that the words were made from. */
  edition: number;
  saved: boolean;
  /** Why the last save failed. */
  error?: Error;
}

const stateOf = ({ title, body: { sections, recommendation }, edition }: Opinion): State => ({
  words: { title, sections, recommendation },
  edition,
  saved: true,
});

/** The words on screen. They are saved one request at a time, and nothing replaces them while any are unsaved. */
export class Draft {
  readonly id: string;
  private current: State;
  private readonly listeners = new Set<() => void>();
  private timer?: ReturnType<typeof setTimeout>;
  private saving?: Promise<void>;

  constructor(opinion: Opinion) {
    this.id = opinion.id;
    this.current = stateOf(opinion);
  }

  subscribe = (listener: () => void) => {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  };

  state = () => this.current;

  private set(state: State) {
    this.current = state;
    for (const listener of this.listeners) listener();
  }

  private saveIn(delay: number) {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.trySave(), delay);
  }

  edit(change: Partial<Words>) {
    this.set({ ...this.current, words: { ...this.current.words, ...change }, saved: false });
    this.saveIn(PAUSE_MS);
  }

  /** Takes up a later edition, unless that would lose something. */
  follow(opinion: Opinion) {
    if (this.current.saved && opinion.edition > this.current.edition) this.set(stateOf(opinion));
  }

  /** Gives up the unsaved words. */
  discard(opinion: Opinion) {
    clearTimeout(this.timer);
    this.set(stateOf(opinion));
  }

  /** Saves the words over a later edition, which the caller has kept as a version. */
  saveOver(edition: number) {
    this.set({ ...this.current, edition });
    return this.save();
  }

  /** Ends once all that was typed, before or meanwhile, is saved. */
  save() {
    clearTimeout(this.timer);
    return (this.saving ??= this.sendAll().finally(() => (this.saving = undefined)));
  }

  /** Whether it was saved. If not, the state says why. */
  trySave() {
    return this.save().then(
      () => true,
      () => false,
    );
  }

  private async sendAll() {
    const { queryKey } = opinionQuery(this.id);
    try {
      while (!this.current.saved) {
        const { words, edition } = this.current;
        const opinion = await answer(api.PUT("/opinions/{id}/body", { ...byId(this.id), body: { ...words, edition } }));
        // A read that began before this save would bring back its old flags.
        await queryClient.cancelQueries({ queryKey });
        this.set({ words: this.current.words, edition: opinion.edition, saved: this.current.words === words });
        queryClient.setQueryData(queryKey, opinion);
      }
    } catch (error) {
      if (!this.current.saved) this.set({ ...this.current, error: error as Error });
      if (error instanceof ApiError && error.isPassing) this.saveIn(RETRY_MS);
      else void queryClient.invalidateQueries({ queryKey });
      throw error;
    }
  }
}
