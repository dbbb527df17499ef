import type { Block, Fact } from "@/api/types";

interface Highlight {
  start: number;
  end: number;
  /** The fact's name. */
  fact: string;
}

/** Where each fact's quote lies, by the index of the block. A quote may run on through later blocks. */
export function findHighlights(blocks: Block[], facts: Fact[]): Map<number, Highlight[]> {
  const found = new Map<number, Highlight[]>();
  for (const fact of facts) {
    if (typeof fact.block !== "number") continue;
    let start = startOfQuote(blocks[fact.block]?.text ?? "", fact);
    let left = start < 0 ? 0 : fact.quote.length;
    for (let index = fact.block; left > 0 && index < blocks.length; index++) {
      const block = blocks[index];
      if (!block?.main) continue;
      const end = Math.min(block.text.length, start + left);
      found.set(index, [...(found.get(index) ?? []), { start, end, fact: fact.name }]);
      // One character of the quote stands for the break between two blocks.
      left -= end - start + 1;
      start = 0;
    }
  }
  return found;
}

/** Of the places where the quote could start, the one with the right words before it. */
function startOfQuote(text: string, { quote, prefix = "" }: Fact) {
  const places: number[] = [];
  for (
    let at = text.indexOf(quote.charAt(0));
    at >= 0 && at < text.length;
    at = text.indexOf(quote.charAt(0), at + 1)
  ) {
    if (quote.startsWith(text.slice(at, at + quote.length))) places.push(at);
  }
  const follows = (at: number) => at > 0 && prefix.endsWith(text.slice(Math.max(0, at - prefix.length), at));
  return places.find(follows) ?? places[0] ?? -1;
}

/** The text cut at every highlight's edge, each piece with the facts that cover it. */
export function cutAtHighlights(text: string, highlights: Highlight[] = []) {
  const edges = [...new Set([0, text.length, ...highlights.flatMap(({ start, end }) => [start, end])])].sort(
    (a, b) => a - b,
  );
  return edges.slice(0, -1).map((from, index) => ({
    text: text.slice(from, edges[index + 1]),
    facts: highlights.filter(({ start, end }) => start <= from && from < end).map(({ fact }) => fact),
  }));
}
