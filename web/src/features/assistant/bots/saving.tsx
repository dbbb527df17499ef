import { useEffect } from "react";
import { useBeforeUnload, useBlocker } from "react-router";
import { ApiError } from "@/api/error";
import { Button } from "@/components/button";
import { Dialog } from "@/components/dialog";
import { Notice } from "@/components/notice";
import { useAction } from "@/lib/use-action";
import { useBot, useDraftState } from "./context";

export function SaveStatus() {
  const { saved, error } = useDraftState();
  return <span role="status">{saved ? "Draft saved" : error ? "Not saved" : "Saving…"}</span>;
}

/** Says why the draft is not saved. Leaving waits for a save, and asks if that fails. */
export function SaveGuard() {
  const { bot, draft } = useBot();
  const { saved, error } = useDraftState();
  const clashes = error instanceof ApiError && error.isStale;
  const retry = useAction(() => (clashes ? draft.overwrite() : draft.save()));
  const blocker = useBlocker(() => !draft.state().saved);
  useBeforeUnload((event) => {
    if (!saved) event.preventDefault();
  });
  useEffect(() => {
    if (blocker.state !== "blocked") return;
    if (saved) blocker.proceed();
    else draft.save().catch(() => undefined);
  }, [blocker, draft, saved]);

  if (!error) return null;
  const action = (
    <Button size="small" busy={retry.isPending} onClick={() => retry.mutate()}>
      {clashes ? "Save mine anyway" : "Try again"}
    </Button>
  );
  return (
    <>
      <Notice tone="bad" title="Your last edits are not saved" action={action}>
        {(error instanceof ApiError && error.problem.errors?.[0]?.message) || error.message}
      </Notice>
      {blocker.state === "blocked" && (
        <Dialog title="Leave without saving?" about="Your last edits will be lost." onClose={blocker.reset}>
          <div className="flex justify-end gap-2">
            <Button onClick={blocker.reset}>Keep editing</Button>
            <Button variant="danger" onClick={() => draft.discard(bot)}>
              Leave
            </Button>
          </div>
        </Dialog>
      )}
    </>
  );
}
