import { useQuery } from "@tanstack/react-query";
import { ApiError } from "@/api/error";
import { LIVE } from "@/api/polling";
import type { Schemas } from "@/api/types";

/** A guest's session. It is kept under the link that was spent for it, so each invitation has its own. */
export type Visit = Schemas["GuestSession"];

/** Whether the server has ended the visit. */
const isRefusal = (error: Error | null) => error instanceof ApiError && [401, 403, 404].includes(error.status);

export const headersOf = (visit: Visit) => ({ Authorization: `Bearer ${visit.access_token}` });

/** The ticket or matter that a guest visits, kept up to date until the server ends the visit. */
export function useVisited<Place>(token: string, load: () => Promise<Place>, pause = () => LIVE.refetchInterval) {
  const query = useQuery({
    queryKey: ["guest", token, "place"],
    queryFn: load,
    refetchInterval: ({ state }) => !isRefusal(state.error) && pause(),
    refetchOnWindowFocus: ({ state }) => !isRefusal(state.error),
    gcTime: 0,
  });
  /** For the `catch` of any other call, whose refusal may mean that the visit has ended. */
  function noticeEnd(error: Error): never {
    if (isRefusal(error)) void query.refetch();
    throw error;
  }
  return { query, ended: isRefusal(query.error), noticeEnd };
}

const KEY = "guest-visits";

function unexpired(): Record<string, Visit> {
  try {
    const all = JSON.parse(localStorage.getItem(KEY) ?? "{}") as Record<string, Visit>;
    return Object.fromEntries(Object.entries(all).filter(([, visit]) => Date.parse(visit.expires_at) > Date.now()));
  } catch {
    return {};
  }
}

export const keptVisit = (link: string) => new Map(Object.entries(unexpired())).get(link);

/** Lets this browser come back by the same link until the session ends. Without a visit, it forgets. */
export function keepVisit(link: string, visit: Visit | undefined) {
  try {
    localStorage.setItem(KEY, JSON.stringify({ ...unexpired(), [link]: visit }));
  } catch {
    // Where storage is refused, the visit lasts as long as the page.
  }
}
