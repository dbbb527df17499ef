import { memo, type CSSProperties } from "react";
import type { Schemas } from "@/api/types";
import type { TextBlock } from "../queries";

type Rect = Schemas["Rect"];

/** A printed line or word, and where it starts in its block's text. */
export interface Piece {
  block: number;
  start: number;
  text: string;
  rect: Rect;
}

export function piecesByPage(blocks: TextBlock[]) {
  const pages = new Map<number, Piece[]>();
  for (const { index, pieces } of blocks) {
    let end = 0;
    for (const { text: spaced, rect } of pieces) {
      end += spaced.length;
      const text = spaced.trimStart();
      const page = pages.get(rect.page) ?? [];
      if (text) page.push({ block: index, start: end - text.length, text, rect });
      pages.set(rect.page, page);
    }
  }
  return pages;
}

const MEASURED_AT = 100;
const ruler = document.createElement("canvas").getContext("2d");
if (ruler) ruler.font = `${MEASURED_AT}px serif`;

/** Stretches the words over their print, in units of the page, so that it holds at any size. */
function placed({ text, rect }: Piece, ratio: number): CSSProperties {
  const natural = ((ruler?.measureText(text).width ?? 0) / MEASURED_AT) * rect.height;
  return {
    left: `${rect.x * 100}%`,
    top: `${rect.y * 100}%`,
    fontSize: `${rect.height * 100}cqh`,
    scale: `${natural > 0 ? (rect.width * ratio) / natural : 1} 1`,
  };
}

/** The words of a page, unseen over its picture, to select and to read aloud. */
export const TextLayer = memo(function TextLayer({ pieces, ratio }: { pieces: Piece[]; ratio: number }) {
  return (
    <div className="absolute inset-0 overflow-clip font-[serif] leading-none text-transparent select-none [container-type:size] selection:bg-selection">
      {pieces.map((piece) => (
        <span
          key={`${piece.block}.${piece.start}`}
          data-block={piece.block}
          data-start={piece.start}
          style={placed(piece, ratio)}
          className="absolute origin-top-left cursor-text whitespace-pre select-text"
        >
          {`${piece.text} `}
        </span>
      ))}
    </div>
  );
});
