import { useEffect, useRef } from "react";
import type { Anchor } from "../queries";

/** Put after a document's content: brings the active highlight into view, or else its page. */
export function ScrollTo({ active }: { active?: Anchor }) {
  const marker = useRef<HTMLSpanElement>(null);
  useEffect(() => {
    const scroller = marker.current?.closest("[data-scroller]");
    if (!active || !scroller) return;
    const mark = scroller.querySelector("mark[aria-current]");
    const target = (mark ?? scroller.querySelector(`[data-page="${active.page ?? 0}"]`))?.getBoundingClientRect();
    const frame = scroller.getBoundingClientRect();
    if (target) {
      const margin = mark ? frame.height / 3 : 12;
      scroller.scrollBy({ top: target.top - frame.top - margin, left: target.left - frame.left - frame.width / 4 });
    }
    // On a phone the list that was tapped is below the document.
    scroller.parentElement?.scrollIntoView({ block: "nearest" });
  }, [active]);
  return <span ref={marker} hidden />;
}
