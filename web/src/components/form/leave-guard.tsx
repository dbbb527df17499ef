import { useFormState } from "react-hook-form";
import { NavigationType, useBeforeUnload, useBlocker } from "react-router";
import { LeaveDialog } from "../leave-dialog";

/** In a form that stays open after saving: says that there are unsaved edits, and asks before they are left. */
export function LeaveGuard() {
  const { isDirty } = useFormState();
  // Replacing the address is not the person leaving: it follows a deletion, or sets a filter.
  const blocker = useBlocker(({ historyAction }) => isDirty && historyAction !== NavigationType.Replace);
  useBeforeUnload((event) => {
    if (isDirty) event.preventDefault();
  });
  return (
    <>
      {isDirty && <span className="mr-2 text-muted">Not saved yet</span>}
      {blocker.state === "blocked" && (
        <LeaveDialog about="Your edits on this screen will be lost." onStay={blocker.reset} onLeave={blocker.proceed} />
      )}
    </>
  );
}
