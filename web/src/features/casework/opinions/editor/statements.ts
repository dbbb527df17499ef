import type { Node, ResolvedPos } from "prosemirror-model";
import type { Flag } from "../queries";

export interface Span {
  from: number;
  to: number;
}

const sentences = new Intl.Segmenter(undefined, { granularity: "sentence" });

/** The position of a letter of a paragraph's text. A gap has many letters, but takes one position. */
function positionOf(paragraph: Node, start: number, letters: number) {
  for (const { isText, nodeSize, textContent } of paragraph.children) {
    if (letters <= 0) break;
    start += isText ? Math.min(letters, nodeSize) : nodeSize;
    letters -= textContent.length;
  }
  return start;
}

const spanOf = (paragraph: Node, start: number, at: number, length: number): Span => ({
  from: positionOf(paragraph, start, at),
  to: positionOf(paragraph, start, at + length),
});

/** Where a flag's statement stands, if it still does. */
export function findStatement(doc: Node, flag: Flag): Span | undefined {
  const section = doc.maybeChild(flag.section);
  const paragraph = section?.maybeChild(flag.paragraph + 1);
  // A long statement comes cut short.
  const words = flag.statement.replace(/…$/, "").trim();
  const at = paragraph?.textContent.indexOf(words) ?? -1;
  if (!paragraph || at < 0) return undefined;
  const inSection = doc.resolve(doc.resolve(0).posAtIndex(flag.section) + 1);
  return spanOf(paragraph, inSection.posAtIndex(flag.paragraph + 1) + 1, at, words.length);
}

export function sentenceAt(place: ResolvedPos): Span {
  const { parent, parentOffset, pos } = place;
  const letters = Math.min(parent.textBetween(0, parentOffset).length, parent.textContent.length - 1);
  const found = sentences.segment(parent.textContent).containing(letters);
  return found ? spanOf(parent, place.start(), found.index, found.segment.trimEnd().length) : { from: pos, to: pos };
}
