import type { components } from "../src/api/schema";

type Schemas = components["schemas"];
export type Look = Required<Schemas["BotLook"]>;
export type State = Omit<Schemas["WidgetState"], "look"> & { look: Look };
export type Turn = Schemas["WidgetTurn"];
export type Reply = Schemas["WidgetReply"];
export type Rating = Turn["rating"];

/** Longer than the server gives a turn. */
const PATIENCE_MS = 35_000;

/** The bot, or the conversation, is not there any more. */
export class Gone extends Error {}

/** One visitor's conversation with one bot. It lasts as long as the browser's tab. */
export class Conversation {
  private handle?: string;

  /** `address` is that of the bot's routes. */
  constructor(private readonly address: string) {
    try {
      this.handle = sessionStorage.getItem(address) ?? undefined;
    } catch {
      // Where storage is blocked, a conversation ends with its page.
    }
  }

  private keep(handle?: string) {
    this.handle = handle;
    try {
      if (handle) sessionStorage.setItem(this.address, handle);
      else sessionStorage.removeItem(this.address);
    } catch {
      // As above.
    }
  }

  /** A string is sent as text/plain, which needs no preflight. */
  private async post(route: string, body: object) {
    const response = await fetch(`${this.address}/${route}`, {
      method: "POST",
      credentials: "omit",
      body: JSON.stringify({ ...body, conversation: this.handle }),
      signal: AbortSignal.timeout(PATIENCE_MS),
    }).catch(() => {
      throw new Error("The server could not be reached. Check your connection and try again.");
    });
    if (response.ok) return response;
    const problem = (await response.json().catch(() => null)) as { detail?: string } | null;
    throw new (response.status === 404 ? Gone : Error)(problem?.detail ?? "Something went wrong. Please try again.");
  }

  forget() {
    this.keep(undefined);
  }

  async state() {
    return (await (await this.post("state", {})).json()) as State;
  }

  /** Starts afresh if the stored conversation has expired. */
  async resume() {
    try {
      return await this.state();
    } catch (error) {
      if (!(error instanceof Gone && this.handle)) throw error;
      this.forget();
      return this.state();
    }
  }

  async send(message: string) {
    const answer = (await (await this.post("messages", { message })).json()) as Schemas["WidgetAnswer"];
    this.keep(answer.conversation);
    return answer;
  }

  async rate(number: number, rating: Rating) {
    await this.post("ratings", { number, rating });
  }
}
