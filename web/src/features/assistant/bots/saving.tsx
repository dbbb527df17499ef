import { useEffect } from "react";
import { useBeforeUnload, useBlocker } from "react-router";
import { ApiError, reasonOf } from "@/api/error";
import { Button } from "@/components/button";
import { LeaveDialog } from "@/components/leave-dialog";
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
    else void draft.trySave();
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
        {reasonOf(error)}
      </Notice>
      {blocker.state === "blocked" && (
        <LeaveDialog about="Your last edits will be lost." onStay={blocker.reset} onLeave={() => draft.discard(bot)} />
      )}
    </>
  );
}
