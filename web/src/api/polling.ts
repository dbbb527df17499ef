/** How often to ask about work that is under way. */
export const POLL_MS = 700;

/** Query options for what other people may be changing while it is on screen. */
export const LIVE = { refetchInterval: 15_000 };
