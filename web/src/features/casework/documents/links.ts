import type { Anchor, Citation, TextSelection } from "./queries";

/** Servers refuse very long addresses, and a quote's beginning finds its place as well. */
const LONGEST_QUOTE = 500;

function beginning(quote: string) {
  const letters = Array.from(quote);
  if (letters.length <= LONGEST_QUOTE) return quote;
  const cut = letters.slice(0, LONGEST_QUOTE).join("");
  return cut.replace(/\s+\S*$/, "");
}

/** The address that opens a document at some words. */
export function citationLink(citation: Pick<Citation, "document_id" | "anchor"> & Partial<Pick<Citation, "standing">>) {
  const { quote, block, page, prefix } = citation.anchor;
  const params = new URLSearchParams({ quote: beginning(quote) });
  if (typeof block === "number") params.set("block", String(block));
  if (page) params.set("page", String(page));
  if (prefix) params.set("prefix", prefix);
  if (citation.standing === "lost") params.set("lost", "1");
  return `/documents/${citation.document_id}?${params.toString()}`;
}

/** The words that such an address names. */
export function linkedSelection(params: URLSearchParams): TextSelection | undefined {
  const number = (name: string) => (/^\d{1,9}$/.test(params.get(name) ?? "") ? Number(params.get(name)) : undefined);
  const quote = params.get("quote");
  return quote ? { quote, block: number("block"), page: number("page"), prefix: params.get("prefix") } : undefined;
}

/** An anchor whose words are no longer found keeps only its quote and its page. */
export const isLost = ({ block, rects }: Anchor) => typeof block !== "number" && !rects?.length;
