import { UnfoldVertical } from "lucide-react";
import { Fragment } from "react";
import type { DiffLine, DiffSpan } from "@/api/types";
import { Card } from "@/components/card";
import { cn } from "@/lib/cn";
import { count } from "@/lib/format";

interface Props {
  lines: DiffLine[];
  /** There is nothing to compare with, so only the text is shown. */
  oneSided: boolean;
  onShowAll: () => void;
}

/** Two columns of text. On a phone, a changed line's old text stands above its new. */
export function SideBySide({ lines, oneSided, onShowAll }: Props) {
  if (oneSided) {
    return (
      <Card className="quoted space-y-2 p-4">
        {lines.map(({ after }, index) => (
          <p key={index} dir="auto">
            {after.map(({ text }) => text).join("")}
          </p>
        ))}
      </Card>
    );
  }
  return (
    <Card className="grid md:grid-cols-2">
      {lines.map(({ skipped, changed, before, after }, index) => (
        <Fragment key={index}>
          {skipped > 0 && (
            <button
              type="button"
              className="col-span-full flex items-center gap-2 bg-sunken px-2.5 py-1.5 text-xs text-muted -outline-offset-2 hover:bg-hover"
              onClick={onShowAll}
            >
              <UnfoldVertical className="size-3.5" />
              {count(skipped, "unchanged passage")}
            </button>
          )}
          <Side side="before" spans={before} changed={changed} />
          <Side side="after" spans={after} changed={changed} />
        </Fragment>
      ))}
    </Card>
  );
}

const SIDES = {
  before: { Mark: "del", sign: "−", spoken: "Before:", tint: "bg-bad-soft", ink: "text-bad" },
  after: { Mark: "ins", sign: "+", spoken: "After:", tint: "bg-good-soft", ink: "text-good" },
} as const;

function Side({ side, spans, changed }: { side: keyof typeof SIDES; spans: DiffSpan[]; changed: boolean }) {
  const { Mark, sign, spoken, tint, ink } = SIDES[side];
  const marked = changed && spans.length > 0;
  // Unchanged text is read out, and shown on a phone, once.
  const repeat = spans.length === 0 || (!changed && side === "before");
  return (
    <div
      aria-hidden={repeat || undefined}
      className={cn(
        "flex min-w-0 py-1.5 pr-4",
        side === "after" && "md:border-l",
        marked ? tint : "text-muted",
        spans.length === 0 && "bg-sunken/50",
        repeat && "max-md:hidden",
      )}
    >
      <span aria-hidden className={cn("w-8 shrink-0 text-center leading-6 select-none", ink)}>
        {marked && sign}
      </span>
      <p dir="auto" className="quoted min-w-0 flex-1">
        {marked && <span className="sr-only select-none">{spoken} </span>}
        {spans.map((span, index) =>
          span.changed ? (
            <Mark key={index} className={cn("no-underline", spans.length > 1 ? "font-semibold" : "bg-transparent")}>
              {span.text}
            </Mark>
          ) : (
            span.text
          ),
        )}
      </p>
    </div>
  );
}
