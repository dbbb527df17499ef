import type { Revision } from "@/api/types";
import { Notice } from "@/components/notice";

/** Names what read the facts, from an extractor such as "built-in 1" or "openai gpt-x". */
export const readBy = (extractor: string) =>
  extractor.startsWith("built-in")
    ? "Read by the built-in reader, without a model."
    : `Read by the model ${extractor}.`;

/** A model's answer in prose, and what it did not read. */
export function ModelAnswer({ reading }: { reading: Pick<Revision, "answer" | "fallback_reason"> }) {
  return (
    <>
      {reading.fallback_reason && (
        <Notice tone="warn" title="Not read in full by the usual model">
          {reading.fallback_reason}
        </Notice>
      )}
      {reading.answer && (
        <Notice tone="accent" title="The model’s answer to your prompt">
          <p className="whitespace-pre-line">{reading.answer}</p>
        </Notice>
      )}
    </>
  );
}
