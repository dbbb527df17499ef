import { ApiError } from "@/api/error";
import { Store } from "./store";

const RETRY_MS = 5_000;

export interface Saved {
  saved: boolean;
  /** Why the last save failed. */
  error?: Error;
}

/** Edits that save themselves after a pause, one request at a time. */
export abstract class Autosave<State extends Saved> extends Store<State> {
  private timer?: ReturnType<typeof setTimeout>;
  private saving?: Promise<void>;

  /** Sends the edits, and sets `saved` unless more were made meanwhile. */
  protected abstract send(): Promise<void>;

  protected saveIn(delay: number) {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.trySave(), delay);
  }

  /** Ends once every edit, made before or meanwhile, is saved. */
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
    try {
      while (!this.current.saved) await this.send();
    } catch (error) {
      if (!this.current.saved) this.set({ ...this.current, error: error as Error });
      if (error instanceof ApiError && error.isPassing) this.saveIn(RETRY_MS);
      throw error;
    }
  }
}
