/** Query options for what other people may be changing while it is on screen. */
export const LIVE = { refetchInterval: 15_000 };
