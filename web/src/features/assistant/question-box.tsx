import { ArrowUp } from "lucide-react";
import type { KeyboardEvent } from "react";
import { reasonOf } from "@/api/error";
import { Button, IconButton } from "@/components/button";
import { Notice } from "@/components/notice";
import type { Asking } from "./use-asking";

interface Props {
  asking: Asking;
  /** Offered while nothing is typed. */
  suggestions: string[];
}

export function QuestionBox({ asking: { draft, setDraft, send, underWay, error }, suggestions }: Props) {
  function sendOnEnter(event: KeyboardEvent) {
    if (event.key !== "Enter" || event.shiftKey || event.nativeEvent.isComposing) return;
    event.preventDefault();
    send(draft);
  }
  return (
    <form
      className="flex flex-col gap-2"
      onSubmit={(event) => {
        event.preventDefault();
        send(draft);
      }}
    >
      {error && <Notice tone="bad">{reasonOf(error)}</Notice>}
      {!draft && suggestions.length > 0 && (
        <div role="group" aria-label="Suggested questions" className="flex flex-wrap gap-1.5">
          {suggestions.map((question) => (
            <Button
              key={question}
              size="small"
              className="rounded-full px-2.5 font-normal"
              onClick={({ currentTarget }) => {
                // This button is about to go, and the focus would go with it.
                currentTarget.form?.querySelector("textarea")?.focus();
                send(question);
              }}
            >
              {question}
            </Button>
          ))}
        </div>
      )}
      <div className="relative">
        <textarea
          aria-label="Your question"
          placeholder="Ask a question"
          dir="auto"
          rows={2}
          enterKeyHint="send"
          className="control block field-sizing-content max-h-48 min-h-15 resize-none pr-12"
          readOnly={Boolean(underWay)}
          value={underWay ? "" : draft}
          onChange={({ target }) => setDraft(target.value)}
          onKeyDown={sendOnEnter}
        />
        <IconButton
          label="Ask"
          type="submit"
          variant="primary"
          icon={<ArrowUp />}
          busy={Boolean(underWay)}
          className="absolute right-1.5 bottom-1.5"
        />
      </div>
    </form>
  );
}
