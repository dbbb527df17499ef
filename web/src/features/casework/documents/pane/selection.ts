import { useEffect, useState, type RefObject } from "react";
import type { TextBlock, TextSelection } from "../queries";

const PREFIX_LETTERS = 48;
/** A letter of a script that has spaces between its words. */
const IN_WORD = /(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}])[\p{L}\p{N}\p{M}]/u;

const splitsWord = (text: string, at: number) => IN_WORD.test(text.charAt(at - 1)) && IN_WORD.test(text.charAt(at));

/** How much of an element's text comes before a point. */
function lettersBefore(element: HTMLElement, node: Node, offset: number) {
  const before = new Range();
  before.selectNodeContents(element);
  if (before.comparePoint(node, offset) < 0) return 0;
  if (before.comparePoint(node, offset) === 0) before.setEnd(node, offset);
  return before.toString().length;
}

/** The words come from the blocks and not from the screen, which lacks the pages that are out of view. */
function selectionOf(range: Range, root: HTMLElement, blocks: TextBlock[]): TextSelection | undefined {
  const touched = [...root.querySelectorAll<HTMLElement>("[data-start]")].filter((it) => range.intersectsNode(it));
  const [first, last] = [touched[0], touched.at(-1)];
  if (!first || !last) return undefined;
  const covered = blocks.filter(
    ({ index }) => index >= Number(first.dataset.block) && index <= Number(last.dataset.block),
  );
  const [opening, closing] = [covered[0], covered.at(-1)];
  if (!opening || !closing) return undefined;

  let start = Number(first.dataset.start) + lettersBefore(first, range.startContainer, range.startOffset);
  let end = Number(last.dataset.start) + lettersBefore(last, range.endContainer, range.endOffset);
  // The unseen letters lie only roughly over the printed ones.
  while (splitsWord(opening.text, start)) start--;
  while (splitsWord(closing.text, end)) end++;
  const lines = covered.map((block) =>
    block.text.slice(block === opening ? start : 0, block === closing ? end : undefined),
  );
  const quote = lines.join("\n").trim();
  const prefix = Array.from(opening.text.slice(0, start)).slice(-PREFIX_LETTERS).join("");
  const page = Number(first.closest<HTMLElement>("[data-page]")?.dataset.page) || undefined;
  return quote ? { quote, block: opening.index, page, prefix } : undefined;
}

/** What is selected inside `root`. It lasts through a click elsewhere, which may be on the button that uses it. */
export function useSelection(root: RefObject<HTMLElement | null>, blocks: TextBlock[] | undefined) {
  const [selection, setSelection] = useState<TextSelection>();
  useEffect(() => {
    function follow() {
      const selected = getSelection();
      if (!blocks || !selected?.rangeCount || !root.current?.contains(selected.anchorNode)) return;
      setSelection(selected.isCollapsed ? undefined : selectionOf(selected.getRangeAt(0), root.current, blocks));
    }
    document.addEventListener("selectionchange", follow);
    return () => document.removeEventListener("selectionchange", follow);
  }, [root, blocks]);
  function clear() {
    getSelection()?.removeAllRanges();
    setSelection(undefined);
  }
  return [selection, clear] as const;
}
