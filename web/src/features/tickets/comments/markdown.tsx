import { lazy, memo, Suspense } from "react";

// Asked for at once, so that it is there by the time the comments are.
const formatted = import("./formatted");
const Formatted = lazy(() => formatted);

interface Props {
  text: string;
  /** As they stand in the text, with their `@`, longest first. */
  mentions?: string[];
}

/** What someone wrote. HTML in it is shown as text, and nothing is loaded from elsewhere. */
export const Markdown = memo(
  function Markdown({ text, mentions = [] }: Props) {
    return (
      <div
        dir="auto"
        className="min-w-0 leading-relaxed wrap-anywhere *:not-first:mt-2 [&_:is(ol,ul)]:ps-6 [&_blockquote]:border-s-2 [&_blockquote]:ps-3 [&_blockquote]:text-muted [&_code]:rounded-sm [&_code]:bg-sunken [&_code]:text-[0.8125rem] [&_ol]:list-decimal [&_pre]:rounded-md [&_pre]:bg-sunken [&_pre]:p-2 [&_pre]:whitespace-pre-wrap [&_strong]:font-semibold [&_ul]:list-disc"
      >
        <Suspense
          fallback={
            <p aria-busy className="whitespace-pre-line">
              {text}
            </p>
          }
        >
          <Formatted text={text} mentions={mentions} />
        </Suspense>
      </div>
    );
  },
  (was, is) => was.text === is.text && was.mentions?.join() === is.mentions?.join(),
);
