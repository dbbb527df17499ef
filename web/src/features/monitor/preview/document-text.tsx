import { useMemo } from "react";
import type { Block, Fact, Region } from "@/api/types";
import { cn } from "@/lib/cn";
import { cutAtHighlights, findHighlights } from "./highlights";

const KINDS: Partial<Record<Block["kind"], string>> = {
  heading: "pt-3 font-sans font-semibold first:pt-1",
  list_item: "pl-7",
  table_header: "font-sans text-sm font-medium",
  table_row: "font-sans text-sm",
  footnote: "text-sm",
};

interface Props {
  blocks: Block[];
  regions: Region[];
  facts: Fact[];
  activeFact?: string;
  /** An index into `regions`, or -1. */
  chosenRegion: number;
  /** Also shows menus, footers and whatever else is not watched. */
  showAll: boolean;
  onPick: (region: number) => void;
}

/** A document as plain text with its facts highlighted. Clicking is a short cut for the menu in `RegionBar`. */
export function DocumentText({ blocks, regions, facts, activeFact, chosenRegion, showAll, onPick }: Props) {
  const highlights = useMemo(() => findHighlights(blocks, facts), [blocks, facts]);
  const isChosen = (region?: number | null): boolean =>
    typeof region === "number" && (region === chosenRegion || isChosen(regions[region]?.parent));

  return blocks.map(({ text, kind, main, region }, index) => {
    const chosen = isChosen(region);
    if (!main && !showAll && !chosen) return null;
    const pickable = typeof region === "number";
    return (
      <p
        key={index}
        dir="auto"
        data-chosen={chosen || undefined}
        onClick={pickable ? () => onPick(region) : undefined}
        className={cn(
          "quoted border-l-2 border-transparent px-2.5 py-1",
          KINDS[kind],
          !main && "text-muted",
          pickable && "cursor-pointer hover:bg-sunken",
          chosen && "border-accent bg-accent-soft hover:bg-accent-soft",
        )}
      >
        {!main && <span className="mr-2 rounded-sm border px-1 font-sans text-xs font-normal">left out</span>}
        {cutAtHighlights(text, highlights.get(index)).map((piece, at) =>
          piece.facts.length === 0 ? (
            piece.text
          ) : (
            <mark
              key={at}
              title={piece.facts.join(", ")}
              aria-current={piece.facts.some((name) => name === activeFact) || undefined}
              className="border-b-2 border-warn-mark aria-[current]:border-warn aria-[current]:bg-warn-mark"
            >
              {piece.text}
            </mark>
          ),
        )}
      </p>
    );
  });
}
