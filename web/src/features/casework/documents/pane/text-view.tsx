import { memo, useMemo } from "react";
import { cn } from "@/lib/cn";
import type { Anchor, TextBlock } from "../queries";
import { stretchesByBlock, type Stretch } from "./stretches";

const LOOKS: Record<TextBlock["kind"], string> = {
  heading: "mt-6 font-semibold",
  paragraph: "mt-3",
  list_item: "mt-1.5 pl-5",
  table_header: "mt-3 border-b py-1.5 font-sans text-sm font-medium",
  table_row: "border-b py-1.5 font-sans text-sm",
  footnote: "mt-2 text-sm text-muted",
  attachment: "mt-2 text-sm text-muted",
  note: "text-sm text-muted",
  metadata: "font-sans text-sm text-muted",
};

interface Props {
  blocks: TextBlock[];
  highlights: Anchor[];
  active?: Anchor;
}

/** A document that has no pages to draw, as the text that was read from it. */
export function TextView({ blocks, highlights, active }: Props) {
  const stretches = useMemo(() => stretchesByBlock(blocks, highlights, active), [blocks, highlights, active]);
  return (
    <div className="quoted min-h-full bg-surface px-5 py-6 *:first:mt-0 sm:px-9 sm:py-8">
      {blocks.map((block) => (
        <BlockView key={block.index} block={block} stretches={stretches.get(block.index)} />
      ))}
    </div>
  );
}

const BlockView = memo(function BlockView({ block, stretches = [] }: { block: TextBlock; stretches?: Stretch[] }) {
  const { index, kind, level, page, text } = block;
  const cuts = [...new Set([0, ...stretches.flatMap(({ start, end }) => [start, end])])].sort((a, b) => a - b);
  return (
    <p
      dir="auto"
      data-block={index}
      data-start={0}
      data-page={page ?? undefined}
      {...(kind === "heading" && { role: "heading", "aria-level": Math.min(level + 1, 6) })}
      className={cn(LOOKS[kind], kind === "heading" && level === 1 && "text-lg")}
    >
      {cuts.map((from, place) => {
        const words = text.slice(from, cuts[place + 1]);
        const over = stretches.filter(({ start, end }) => start <= from && from < end);
        if (over.length === 0) return words;
        const isActive = over.some((stretch) => stretch.isActive);
        return (
          <mark
            key={from}
            aria-current={isActive || undefined}
            className={cn(isActive && "bg-warn-mark underline decoration-warn decoration-2 underline-offset-4")}
          >
            {words}
          </mark>
        );
      })}
    </p>
  );
});
