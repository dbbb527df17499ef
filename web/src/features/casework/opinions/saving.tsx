import { Check, CircleAlert, LoaderCircle } from "lucide-react";
import { useEffect, useState } from "react";
import { useBeforeUnload, useBlocker } from "react-router";
import { answer, api, byId } from "@/api/client";
import { ApiError } from "@/api/error";
import { Button } from "@/components/button";
import { ConfirmDialog } from "@/components/form/form-dialog";
import { LeaveDialog } from "@/components/leave-dialog";
import { Notice } from "@/components/notice";
import { useStore } from "@/lib/store";
import { useAction } from "@/lib/use-action";
import type { Draft } from "./draft";
import { isOpen, sectionText, type Opinion } from "./queries";

export function SaveStatus({ draft }: { draft: Draft }) {
  const { saved, error } = useStore(draft);
  return (
    <span
      role="status"
      aria-label="Autosave"
      className="ml-auto inline-flex w-20 items-center justify-end gap-1 pr-1 text-xs whitespace-nowrap text-muted"
    >
      {saved ? <Check /> : error ? <CircleAlert className="text-bad" /> : <LoaderCircle className="animate-spin" />}
      {saved ? "Saved" : error ? "Not saved" : "Saving…"}
    </span>
  );
}

interface Props {
  opinion: Opinion;
  draft: Draft;
  /** Called with the version that a colleague's edit was kept as. */
  onKept: (version: number) => void;
}

/** Says why the words on screen are not saved, and offers ways out that lose nobody's work. */
export function SaveProblem({ opinion, draft, onKept }: Props) {
  const { error, words } = useStore(draft);
  const [discarding, setDiscarding] = useState(false);
  const keepBoth = useAction(async () => {
    const body = { label: "The other edit, kept after a clash" };
    const theirs = await answer(api.POST("/opinions/{id}/versions", { ...byId(draft.id), body }));
    await draft.saveOver(theirs.edition);
    onKept(theirs.versions.length);
  }, "Your text is saved. The other edit is kept as a version.");
  const retry = useAction(() => draft.save());
  const copy = useAction(
    () => navigator.clipboard.writeText(words.sections.map((it) => `${it.heading}\n${sectionText(it)}`).join("\n\n")),
    "Your text was copied.",
  );
  if (!error) return null;

  const clashed = error instanceof ApiError && error.isStale && isOpen(opinion);
  const mend = clashed ? keepBoth : retry;
  return (
    <Notice
      tone="bad"
      className="rounded-none border-x-0 border-t-0"
      title={clashed ? "Someone else changed this opinion while you were writing" : "Your latest edits are not saved"}
    >
      <p>
        {clashed ? "Keep both to save your text, with theirs beside it as a version." : error.message} Your words are
        still on this screen.
      </p>
      <div className="mt-2 flex flex-wrap gap-2">
        <Button size="small" variant="primary" busy={mend.isPending} onClick={() => mend.mutate()}>
          {clashed ? "Keep both" : "Try again"}
        </Button>
        <Button size="small" onClick={() => copy.mutate()}>
          Copy my text
        </Button>
        <Button size="small" onClick={() => setDiscarding(true)}>
          Discard my edits
        </Button>
      </div>
      {discarding && (
        <ConfirmDialog
          title="Discard your unsaved edits?"
          about="The opinion is shown as it was last saved."
          submit="Discard"
          danger
          onConfirm={async () => {
            const latest = await answer(api.GET("/opinions/{id}", byId(draft.id)));
            setDiscarding(false);
            draft.discard(latest);
          }}
          onClose={() => setDiscarding(false)}
        />
      )}
    </Notice>
  );
}

/** Saves before the screen is left, and asks only if that fails. */
export function SaveOnLeaving({ opinion, draft }: Omit<Props, "onKept">) {
  const { saved, error } = useStore(draft);
  const blocker = useBlocker(
    ({ currentLocation, nextLocation }) => !draft.state().saved && currentLocation.pathname !== nextLocation.pathname,
  );
  useBeforeUnload((event) => {
    if (draft.state().saved) return;
    void draft.trySave();
    event.preventDefault();
  });
  useEffect(() => {
    if (blocker.state !== "blocked") return;
    if (saved) blocker.proceed();
    else void draft.trySave();
  }, [blocker, saved, draft]);
  // A phone may end a hidden tab without warning.
  useEffect(() => {
    const save = () => void draft.trySave();
    document.addEventListener("visibilitychange", save);
    return () => document.removeEventListener("visibilitychange", save);
  }, [draft]);

  if (blocker.state !== "blocked" || !error) return null;
  const about = `${error.message} Your latest edits will be lost.`;
  return <LeaveDialog about={about} onStay={blocker.reset} onLeave={() => draft.discard(opinion)} />;
}
