import { history } from "prosemirror-history";
import { keymap } from "prosemirror-keymap";
import { EditorState, NodeSelection, Selection, TextSelection, type Transaction } from "prosemirror-state";
import { EditorView } from "prosemirror-view";
import type { Flag, OpinionSection } from "../queries";
import { commandsFor, keysFor } from "./commands";
import { flagMarks, type LabelledFlag } from "./flag-marks";
import { documentOf, schemaFor, sectionNode, sectionsOf, type OpinionSchema } from "./schema";
import { findStatement, sentenceAt, type Span } from "./statements";

export type Passage = Span & { text: string };
export type Outline = Pick<OpinionSection, "heading" | "role">;
export type CommandName = keyof ReturnType<typeof commandsFor>;

/**
 * An opinion's text in ProseMirror. It and the rest of the screen import only each other's types, so that the library
 * loads on demand, and alone.
 */
export class Editor {
  private readonly view: EditorView;
  private readonly schema: OpinionSchema;
  private readonly listeners = new Set<() => void>();
  /** The sections that are on screen, as they were last given or reported. */
  private shown?: OpinionSection[];

  constructor(
    place: HTMLElement,
    opinionId: string,
    private readonly onEdit: (sections: OpinionSection[]) => void,
  ) {
    this.schema = schemaFor(opinionId);
    this.view = new EditorView(place, {
      state: this.stateOf([]),
      scrollMargin: 120,
      scrollThreshold: 120,
      dispatchTransaction: (tr) => this.apply(tr),
    });
  }

  private stateOf(sections: OpinionSection[]) {
    const plugins = [history(), keymap(keysFor(this.schema)), flagMarks];
    return EditorState.create({ doc: documentOf(this.schema, sections), plugins });
  }

  private update(state: EditorState) {
    this.view.updateState(state);
    for (const listener of this.listeners) listener();
  }

  private apply(tr: Transaction) {
    this.update(this.view.state.apply(tr));
    if (!tr.docChanged) return;
    this.shown = sectionsOf(tr.doc);
    this.onEdit(this.shown);
  }

  subscribe = (listener: () => void) => {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  };

  state = () => this.view.state;

  destroy() {
    this.view.destroy();
  }

  /** Words from elsewhere start a new history: undoing must not take back a colleague's edit. */
  show(sections: OpinionSection[]) {
    if (sections === this.shown) return;
    this.shown = sections;
    const state = this.stateOf(sections);
    if (state.doc.eq(this.view.state.doc)) return;
    const cursor = state.doc.resolve(Math.min(this.view.state.selection.from, state.doc.content.size));
    this.update(state.apply(state.tr.setSelection(Selection.near(cursor))));
  }

  setEditable(editable: boolean) {
    const attributes = {
      class: "opinion-text",
      role: "textbox",
      tabindex: "0",
      "aria-label": "Text of the opinion",
      "aria-multiline": "true",
      "aria-readonly": String(!editable),
    };
    this.view.setProps({ editable: () => editable, attributes });
  }

  showFlags(flags: LabelledFlag[]) {
    this.apply(this.view.state.tr.setMeta(flagMarks, flags));
  }

  run(name: CommandName) {
    commandsFor(this.schema)[name](this.view.state, this.view.dispatch);
    this.view.focus();
  }

  isActive(name: CommandName) {
    const { selection, storedMarks, doc } = this.view.state;
    if (name !== "bold" && name !== "italic") return Boolean(selection.$from.parent.attrs[name]);
    const mark = this.schema.marks[name];
    return selection.empty
      ? Boolean(mark.isInSet(storedMarks ?? selection.$from.marks()))
      : doc.rangeHasMark(selection.from, selection.to, mark);
  }

  /** The selected words, or else the sentence at the cursor. */
  passage(): Passage | undefined {
    const { selection, doc } = this.view.state;
    if (selection.$from.parent.type.name !== "paragraph") return undefined;
    const { from, to } = selection.empty ? sentenceAt(selection.$from) : selection;
    const text = doc.textBetween(from, to, "\n");
    return text.trim() ? { from, to, text } : undefined;
  }

  isCited({ from, to }: Span) {
    return this.view.state.doc.rangeHasMark(from, to, this.schema.marks.citation);
  }

  /** With no key, it takes the passage's citations away. */
  cite({ from, to, text }: Passage, key?: string) {
    const { doc, tr } = this.view.state;
    if (!this.view.editable || to > doc.content.size || doc.textBetween(from, to, "\n") !== text) {
      throw new Error("The opinion has changed meanwhile. Close this, and select the words again.");
    }
    const { citation } = this.schema.marks;
    this.apply(key ? tr.addMark(from, to, citation.create({ key })) : tr.removeMark(from, to, citation));
  }

  /** Selects a flagged statement, or its first gap, ready to be cited or typed over. */
  reveal(flag: Flag) {
    const { doc, tr } = this.view.state;
    const span = findStatement(doc, flag);
    if (!span) return;
    const gaps: Selection[] = [];
    doc.nodesBetween(span.from, span.to, ({ type }, at) => {
      if (type.name === "gap") gaps.push(NodeSelection.create(doc, at));
    });
    this.view.dom.focus({ preventScroll: true });
    this.apply(tr.setSelection(gaps[0] ?? TextSelection.create(doc, span.from, span.to)).scrollIntoView());
    this.view.focus();
  }

  /** The section that the cursor is in. */
  private section() {
    const { doc, selection } = this.view.state;
    const index = selection.$from.index(0);
    const [node, from] = [doc.child(index), doc.resolve(0).posAtIndex(index)];
    return { node, from, to: from + node.nodeSize };
  }

  outline(): Outline {
    const { node } = this.section();
    return { heading: node.child(0).textContent, role: node.attrs.role as Outline["role"] };
  }

  addSection(outline: Outline) {
    const [{ to }, added] = [this.section(), sectionNode(this.schema, { ...outline, paragraphs: [] })];
    const tr = this.view.state.tr.insert(to, added);
    this.apply(tr.setSelection(Selection.near(tr.doc.resolve(to + added.nodeSize), -1)).scrollIntoView());
  }

  changeSection({ heading, role }: Outline) {
    const { node, from } = this.section();
    const tr = this.view.state.tr.setNodeAttribute(from, "role", role);
    this.apply(tr.insertText(heading, from + 2, from + node.child(0).nodeSize));
  }

  removeSection() {
    const { from, to } = this.section();
    this.apply(this.view.state.tr.delete(from, to));
  }
}
