import type { Anchor, TextBlock } from "../queries";

/** Some letters of one block. */
export interface Stretch {
  start: number;
  end: number;
  isActive: boolean;
}

/** Where the words stand in a block: of several places, the one that follows the prefix. */
function startOf(text: string, words: string, prefix = "") {
  const before = prefix.slice(prefix.lastIndexOf("\n") + 1);
  const inContext = text.indexOf(before + words);
  return inContext >= 0 ? inContext + before.length : text.indexOf(words);
}

/** What the anchors cover, by the block's index. A quote has a line for each block that it runs through. */
export function stretchesByBlock(blocks: TextBlock[], highlights: Anchor[], active?: Anchor) {
  const places = new Map(blocks.map(({ index }, place) => [index, place]));
  const found = new Map<number, Stretch[]>();
  for (const anchor of active ? [...highlights, active] : highlights) {
    const first = places.get(anchor.block ?? -1);
    if (first === undefined) continue;
    for (const [line, words] of anchor.quote.split("\n").entries()) {
      const block = blocks[first + line];
      const start = block ? startOf(block.text, words, line === 0 ? anchor.prefix : "") : -1;
      if (!block || start < 0) break;
      const stretch = { start, end: start + words.length, isActive: anchor === active };
      found.set(block.index, [...(found.get(block.index) ?? []), stretch]);
    }
  }
  return found;
}
