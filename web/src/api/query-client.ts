import { MutationCache, QueryCache, QueryClient } from "@tanstack/react-query";
import { ApiError } from "./error";

declare module "@tanstack/react-query" {
  interface Register {
    mutationMeta: { readOnly?: boolean };
  }
}

/** A refusal may mean that the person's role has changed, and with it what the screens should offer. */
function recheckRights(error: Error) {
  if (error instanceof ApiError && error.status === 403) void queryClient.invalidateQueries({ queryKey: ["me"] });
}

export const queryClient: QueryClient = new QueryClient({
  defaultOptions: {
    queries: { retry: (failures, error) => failures < 2 && error instanceof ApiError && error.isPassing },
    // Offline, a save should fail and say so rather than wait unseen.
    mutations: { networkMode: "always" },
  },
  queryCache: new QueryCache({
    onError: (error, { queryKey }) => {
      if (queryKey[0] !== "me") recheckRights(error);
    },
  }),
  // Every write reloads what is on screen before it counts as done, so no feature has to list what it affects.
  mutationCache: new MutationCache({
    onError: recheckRights,
    onSuccess: (_data, _variables, _result, mutation) =>
      mutation.meta?.readOnly ? undefined : queryClient.invalidateQueries(),
  }),
});
