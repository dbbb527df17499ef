import { Schema, type Node } from "prosemirror-model";
import type { Schemas } from "@/api/types";
import type { OpinionSection } from "../queries";

export type OpinionSchema = ReturnType<typeof schemaFor>;

const flag = (isSet: unknown) => (isSet ? "" : null);

/** It can hold only what the API can. A citation is pasted only into the opinion that it was made for. */
export const schemaFor = (opinionId: string) =>
  new Schema({
    nodes: {
      doc: { content: "section+" },
      paragraph: {
        content: "(text | gap)*",
        attrs: { bullet: { default: false }, judgement: { default: false } },
        toDOM: ({ attrs }) => ["p", { "data-bullet": flag(attrs.bullet), "data-judgement": flag(attrs.judgement) }, 0],
        parseDOM: [
          {
            tag: "p, :is(li, td, th):not(:has(p)), h1, h2, h3, h4",
            getAttrs: (it) => ({
              bullet: it.matches("[data-bullet], li, li > p"),
              judgement: it.matches("[data-judgement]"),
            }),
          },
        ],
      },
      section: {
        content: "heading paragraph+",
        isolating: true,
        attrs: { role: { default: "facts" } },
        toDOM: ({ attrs }) => ["div", { "data-section": String(attrs.role) }, 0],
      },
      heading: { content: "text*", marks: "", isolating: true, toDOM: () => ["h2", { dir: "auto" }, 0] },
      // One piece, so that it is typed over whole and no half of it can pass for text.
      gap: {
        inline: true,
        attrs: { text: {} },
        leafText: ({ attrs }) => String(attrs.text),
        toDOM: ({ attrs }) => ["span", { "data-gap": "" }, String(attrs.text)],
        parseDOM: [{ tag: "span[data-gap]", getAttrs: (it) => ({ text: it.textContent }) }],
      },
      text: {},
    },
    marks: {
      citation: {
        attrs: { key: {} },
        inclusive: false,
        toDOM: ({ attrs }) => ["span", { "data-citation": String(attrs.key), "data-opinion": opinionId }, 0],
        parseDOM: [{ tag: `span[data-opinion="${opinionId}"]`, getAttrs: (it) => ({ key: it.dataset.citation }) }],
      },
      bold: {
        toDOM: () => ["strong", 0],
        // Google Docs wraps all that is copied in a <b> of normal weight.
        parseDOM: [
          { tag: "strong, b", getAttrs: (it) => it.style.fontWeight !== "normal" && null },
          { style: "font-weight=700" },
        ],
      },
      italic: { toDOM: () => ["em", 0], parseDOM: [{ tag: "em, i" }, { style: "font-style=italic" }] },
    },
  });

export const EMPTY_SECTION: OpinionSection = { heading: "Opinion", role: "facts", paragraphs: [] };

export function sectionNode(schema: OpinionSchema, { heading, role, paragraphs }: OpinionSection) {
  const inline = ({ text, bold, italic, gap, citation }: Schemas["OpinionRun"]) => {
    if (gap) return schema.node("gap", { text });
    const marks = [
      citation ? [schema.mark("citation", { key: citation })] : [],
      bold ? [schema.mark("bold")] : [],
      italic ? [schema.mark("italic")] : [],
    ];
    return schema.text(text, marks.flat());
  };
  const blocks = paragraphs.map(({ runs, bullet = false, judgement = false }) =>
    schema.node("paragraph", { bullet, judgement }, runs.filter(({ text }) => text).map(inline)),
  );
  return schema.node("section", { role }, [
    schema.node("heading", null, heading ? schema.text(heading) : []),
    ...(blocks.length > 0 ? blocks : [schema.node("paragraph")]),
  ]);
}

export const documentOf = (schema: OpinionSchema, sections: OpinionSection[]) =>
  schema.node(
    "doc",
    null,
    (sections.length > 0 ? sections : [EMPTY_SECTION]).map((section) => sectionNode(schema, section)),
  );

function runOf(node: Node): Schemas["OpinionRun"] {
  const mark = (name: string) => node.marks.find(({ type }) => type.name === name);
  return {
    text: node.textContent,
    gap: !node.isText,
    bold: Boolean(mark("bold")),
    italic: Boolean(mark("italic")),
    citation: mark("citation")?.attrs.key as string | undefined,
  };
}

export const sectionsOf = (doc: Node): OpinionSection[] =>
  doc.children.map((section) => ({
    heading: section.child(0).textContent,
    role: section.attrs.role as OpinionSection["role"],
    paragraphs: section.children.slice(1).map(({ attrs, children }) => ({
      bullet: Boolean(attrs.bullet),
      judgement: Boolean(attrs.judgement),
      runs: children.map(runOf),
    })),
  }));
