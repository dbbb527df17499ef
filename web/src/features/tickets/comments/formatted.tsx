import type { ReactNode } from "react";
import renderMarkdown, { type Components } from "react-markdown";

/** As much of a Markdown syntax tree as is needed here. */
interface Node {
  type: string;
  value?: string;
  url?: string;
  children?: Node[];
  data?: object;
}

const DEEPEST = 24;
const ADDRESS = String.raw`https?://[^\s<>]*[^\s<>.,;:!?'"”’)\]]`;

const literally = (text: string) => text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");

/** Keeps line breaks as they were typed, links bare addresses, and marks mentions. */
function enrich(parent: Node, special: RegExp, depth = 0, inLink = false) {
  if (depth > DEEPEST) throw new RangeError("This is nested too deeply to lay out.");
  if (!parent.children) return;
  parent.children = parent.children.flatMap((node) => {
    if (inLink || (node.type !== "text" && node.type !== "html")) {
      enrich(node, special, depth + 1, inLink || node.type.startsWith("link"));
      return node;
    }
    return (node.value ?? "").split(special).map((value, place): Node => {
      const text = { type: "text", value };
      if (place % 2 === 0) return text;
      if (value.endsWith("\n")) return { type: "break" };
      if (value.startsWith("@")) return { type: "strong", data: { hName: "mark" }, children: [text] };
      return { type: "link", url: value, children: [text] };
    });
  });
}

function Outward({ href, children }: { href?: string; children?: ReactNode }) {
  if (!href || !/^(https?:\/\/|mailto:)/i.test(href)) return children;
  return (
    <a href={href} title={href} target="_blank" rel="noreferrer" className="link">
      {children}
    </a>
  );
}

// A comment's headings are no part of the page's outline.
const Heading = ({ children }: { children?: ReactNode }) => <p className="font-semibold">{children}</p>;

const COMPONENTS: Components = {
  ...Object.fromEntries([1, 2, 3, 4, 5, 6].map((level) => [`h${level}`, Heading])),
  a: Outward,
  // Loading a picture would tell its host who reads the ticket, and when.
  img: ({ src, alt }) => <Outward href={src}>{alt ? `Picture: ${alt}` : "Picture"}</Outward>,
  mark: ({ children }) => <mark className="bg-accent-soft px-0.5 font-medium text-accent">{children}</mark>,
};

export default function Formatted({ text, mentions }: { text: string; mentions: string[] }) {
  const names = mentions.map((mention) => `${literally(mention)}(?![\\p{L}\\p{N}])`);
  const special = new RegExp(`(${["\\r?\\n", ADDRESS, ...names].join("|")})`, "u");
  const plugin = () => (tree: Node) => enrich(tree, special);
  try {
    return renderMarkdown({ children: text, components: COMPONENTS, remarkPlugins: [plugin] });
  } catch {
    // One comment that cannot be laid out must not take the ticket with it.
    return <p className="whitespace-pre-line">{text}</p>;
  }
}
