import { toast } from "sonner";
import { answer, api } from "@/api/client";
import { queryClient } from "@/api/query-client";
import type { Schemas } from "@/api/types";
import { count } from "@/lib/format";
import { useAction } from "@/lib/use-action";

export type Triage = Schemas["Triage"];

const MOST_AT_ONCE = 100;

/** Works through a list in order. If that stops halfway, the screen shows how far it got. */
async function inTurn<Item, Result>(items: Item[], run: (item: Item) => Promise<Result>) {
  const results: Result[] = [];
  try {
    for (const item of items) results.push(await run(item));
    return results;
  } catch (error) {
    await queryClient.invalidateQueries();
    throw error;
  }
}

/** Gives the ids of the changes that were altered: others may have been decided in the meantime. */
async function inBatches(ids: string[], run: (revision_ids: string[]) => Promise<{ items: Triage[] }>) {
  const batches = Array.from({ length: Math.ceil(ids.length / MOST_AT_ONCE) }, (_, place) =>
    ids.slice(place * MOST_AT_ONCE, (place + 1) * MOST_AT_ONCE),
  );
  return (await inTurn(batches, run)).flatMap(({ items }) => items.map(({ revision_id }) => revision_id));
}

export const dismiss = (ids: string[], reason: string) =>
  inBatches(ids, (revision_ids) => answer(api.POST("/changes/dismiss", { body: { revision_ids, reason } })));

export const useUndismiss = () =>
  useAction(async (ids: string[]) => {
    const undone = await inBatches(ids, (revision_ids) =>
      answer(api.POST("/changes/undismiss", { body: { revision_ids } })),
    );
    toast.success(`${count(undone.length, "change is", "changes are")} to be decided again.`);
  });

/** One ticket for each change. A change that has one already keeps it. */
export const makeTickets = (ids: string[]) =>
  inTurn(ids, (revision_id) => answer(api.POST("/tickets", { body: { revision_id } })));
