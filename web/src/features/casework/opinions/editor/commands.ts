import { baseKeymap, chainCommands, splitBlockAs, toggleMark } from "prosemirror-commands";
import { redo, undo } from "prosemirror-history";
import { Selection, TextSelection, type Command } from "prosemirror-state";
import type { OpinionSchema } from "./schema";

const toggleParagraphs =
  (name: "bullet" | "judgement"): Command =>
  ({ doc, selection, tr }, dispatch) => {
    const wanted = !selection.$from.parent.attrs[name];
    doc.nodesBetween(selection.from, selection.to, ({ type }, at) => {
      if (type.name === "paragraph") tr.setNodeAttribute(at, name, wanted);
    });
    dispatch?.(tr);
    return true;
  };

const leaveHeading: Command = ({ doc, selection: { $from }, tr }, dispatch) => {
  if ($from.parent.type.name !== "heading") return false;
  dispatch?.(tr.setSelection(Selection.near(doc.resolve($from.after()))));
  return true;
};

/** Backspace at the start of a bullet, or Enter in an empty one, makes it a plain paragraph. */
const endBullet =
  (onlyIfEmpty: boolean): Command =>
  (state, dispatch) => {
    const { parent, parentOffset } = state.selection.$from;
    const applies = state.selection.empty && parentOffset === 0 && !(onlyIfEmpty && parent.childCount > 0);
    return applies && Boolean(parent.attrs.bullet) && toggleParagraphs("bullet")(state, dispatch);
  };

/** As text, so that typing over it has a place to go. */
const selectAll: Command = ({ doc, tr }, dispatch) => {
  dispatch?.(tr.setSelection(TextSelection.between(doc.resolve(0), doc.resolve(doc.content.size))));
  return true;
};

// A list goes on. An exemption from citing has to be asked for again.
const splitParagraph = splitBlockAs(({ type, attrs }, atEnd) => ({
  type,
  attrs: { ...attrs, judgement: !atEnd && Boolean(attrs.judgement) },
}));

export const commandsFor = ({ marks }: OpinionSchema) => ({
  bold: toggleMark(marks.bold),
  italic: toggleMark(marks.italic),
  bullet: toggleParagraphs("bullet"),
  judgement: toggleParagraphs("judgement"),
  undo,
  redo,
});

export function keysFor(schema: OpinionSchema): Record<string, Command> {
  const { bold, italic, bullet } = commandsFor(schema);
  // Handled even if there is nothing to split, or the browser would break the line in its own way.
  const enter = chainCommands(leaveHeading, endBullet(true), splitParagraph, () => true);
  return {
    ...baseKeymap,
    Enter: enter,
    "Shift-Enter": enter,
    Backspace: chainCommands(endBullet(false), baseKeymap.Backspace ?? (() => false)),
    "Mod-a": selectAll,
    "Mod-b": bold,
    "Mod-i": italic,
    "Mod-Shift-8": bullet,
    "Mod-z": undo,
    "Mod-Shift-z": redo,
    "Mod-y": redo,
  };
}
