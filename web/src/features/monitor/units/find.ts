export interface Named {
  citation: string;
  label: string;
  title?: string | null;
}

const plain = (text: string) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** Tells whether a provision's number or heading has every word of a search, whatever the case and accents. */
export function matcher(search: string) {
  const words = plain(search).split(/\s+/).filter(Boolean);
  // "5" finds section 5 and 5a, and not 15, 52 or 2(5).
  const has = (text: string, word: string) =>
    /^\d+$/.test(word) ? new RegExp(`(?<![\\d(])${word}(?!\\d)`).test(text) : text.includes(word);
  const isIn = (text: string) => words.every((word) => has(plain(text), word));
  // "Part 2" finds all that stands under it, but "2" is a section.
  const hasLetters = /\p{L}/u.test(search);
  return ({ label, title }: Named, under?: string | null) =>
    isIn(`${label} ${title ?? ""}`) || (hasLetters && isIn(under ?? ""));
}
