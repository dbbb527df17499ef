import { FileX } from "lucide-react";
import { useMemo } from "react";
import { Notice } from "@/components/notice";
import { Empty, Loading } from "@/components/states";
import type { Anchor, TextBlock } from "../queries";
import { ScrollTo } from "./scroll-to";
import { SheetView } from "./sheet-view";
import { useSheets } from "./sheets";
import { piecesByPage } from "./text-layer";
import { TextView } from "./text-view";

interface Props {
  id: string;
  version: number;
  mediaType: string;
  zoom: number;
  blocks?: TextBlock[];
  highlights: Anchor[];
  active?: Anchor;
}

/** A PDF or a picture, as it is printed. */
export function PagesView({ id, version, mediaType, zoom, blocks, ...marks }: Props) {
  const { sheets, failure } = useSheets(id, version, mediaType);
  const pieces = useMemo(() => piecesByPage(blocks ?? []), [blocks]);
  if (failure && blocks?.length) {
    return (
      <>
        <Notice tone="warn" className="m-3">
          {failure} This is the text that was read from them.
        </Notice>
        <TextView blocks={blocks} {...marks} />
        <ScrollTo active={marks.active} />
      </>
    );
  }
  if (failure) {
    return (
      <div className="p-4">
        <Empty icon={FileX} title="Nothing to show">
          {failure} You can still download the file.
        </Empty>
      </div>
    );
  }
  if (!sheets) return <Loading>Opening the document…</Loading>;
  return (
    <div style={{ width: `${zoom}%` }} className="mx-auto space-y-3 p-3">
      {sheets.map((sheet, index) => (
        <SheetView
          key={index}
          sheet={sheet}
          page={index + 1}
          pages={sheets.length}
          pieces={pieces.get(index + 1)}
          {...marks}
        />
      ))}
      <ScrollTo active={marks.active} />
    </div>
  );
}
