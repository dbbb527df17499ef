import type { Node } from "prosemirror-model";
import { Plugin } from "prosemirror-state";
import { Decoration, DecorationSet } from "prosemirror-view";
import type { Flag } from "../queries";
import { findStatement } from "./statements";

export type LabelledFlag = Flag & { label: string; advice: string };

/** The style sheet draws its words, so that they are not selected or copied with the text. */
function tag({ label, advice }: LabelledFlag) {
  const element = Object.assign(document.createElement("span"), { role: "img", ariaLabel: label, title: advice });
  element.dataset.flag = label;
  return element;
}

function marksOf(doc: Node, flag: LabelledFlag) {
  // A gap shows by itself.
  const span = flag.kind !== "gap" && findStatement(doc, flag);
  if (!span) return [];
  return [
    Decoration.inline(span.from, span.to, { class: "flagged" }),
    Decoration.widget(span.to, () => tag(flag), { key: flag.kind, side: 1, marks: [] }),
  ];
}

/** Shows the flags that a transaction carries as this plugin's meta, and moves them along with later edits. */
export const flagMarks: Plugin<DecorationSet> = new Plugin({
  state: {
    init: () => DecorationSet.empty,
    apply(tr, marks) {
      const flags = tr.getMeta(flagMarks) as LabelledFlag[] | undefined;
      if (!flags) return marks.map(tr.mapping, tr.doc);
      return DecorationSet.create(
        tr.doc,
        flags.flatMap((flag) => marksOf(tr.doc, flag)),
      );
    },
  },
  props: { decorations: (state) => flagMarks.getState(state) },
});
