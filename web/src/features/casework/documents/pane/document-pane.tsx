import { useQuery } from "@tanstack/react-query";
import { FileX, GripVertical, X, ZoomIn, ZoomOut } from "lucide-react";
import { useRef, useState, type DragEvent, type ReactNode } from "react";
import { IconButton } from "@/components/button";
import { Notice } from "@/components/notice";
import { Empty, LoadError, Loading } from "@/components/states";
import { cn } from "@/lib/cn";
import { useShowing } from "@/lib/in-view";
import { isLost } from "../links";
import { isUnderWay, textQuery, type Anchor, type MatterDocument, type TextSelection } from "../queries";
import { usePageInView } from "./page-in-view";
import { PagesView } from "./pages-view";
import { ScrollTo } from "./scroll-to";
import { useSelection } from "./selection";
import { TextView } from "./text-view";

const ZOOM = { least: 50, step: 25, most: 250 };

interface Props {
  document: MatterDocument;
  highlights: Anchor[];
  /** It stands out, and is scrolled to whenever it is another object: pass a copy to return to the same one. */
  active?: Anchor;
  /** The buttons for what the reader has selected. `clear` ends the selection. */
  actions?: (selection: TextSelection, clear: () => void) => ReactNode;
  /** Lets the selection be dragged out. It ends once it is dropped on something that takes it. */
  onDrag?: (event: DragEvent, selection: TextSelection) => void;
  className?: string;
}

/** A document's latest version, with highlights and selectable text: its pages if it has any, or else its text. */
export function DocumentPane(props: Props) {
  return <Pane key={`${props.document.id} ${props.document.latest?.number ?? 0}`} {...props} />;
}

function Pane({ document, highlights, active, actions, onDrag, className }: Props) {
  const { id, latest } = document;
  const scroller = useRef<HTMLDivElement>(null);
  const text = useQuery(textQuery(document));
  const [selection, clear] = useSelection(scroller, text.data);
  const [zoom, setZoom] = useState(100);
  const zoomBy = (step: number) => setZoom(Math.min(Math.max(zoom + step, ZOOM.least), ZOOM.most));
  const marks = { highlights, active };
  useShowing("document_id", id, document.file_name);
  useShowing("page", usePageInView(scroller) ?? (latest?.media_type ? 1 : undefined));

  function content() {
    if (latest?.media_type) {
      const { number, media_type } = latest;
      return <PagesView id={id} version={number} mediaType={media_type} zoom={zoom} blocks={text.data} {...marks} />;
    }
    if (text.data?.length) {
      return (
        <>
          <TextView blocks={text.data} {...marks} />
          <ScrollTo active={active} />
        </>
      );
    }
    if (text.isPending || isUnderWay(document)) return <Loading>Reading the document…</Loading>;
    return (
      <div className="p-4">
        <Empty icon={FileX} title="Nothing to show">
          {latest ? "No text was read from this file. You can still download it." : "Its upload did not arrive."}
        </Empty>
      </div>
    );
  }

  return (
    <section
      aria-label="Document"
      onDragStart={(event) => selection && onDrag?.(event, selection)}
      onDragEnd={({ dataTransfer }) => onDrag && dataTransfer.dropEffect !== "none" && clear()}
      className={cn(
        "relative flex h-[70dvh] min-h-96 min-w-0 flex-col overflow-clip rounded-lg border bg-sunken shadow-xs lg:h-[calc(100dvh-11rem)]",
        className,
      )}
    >
      <div className="flex h-10 shrink-0 items-center gap-1 border-b bg-surface pr-1 pl-3 text-[0.8125rem] text-muted">
        <p className="min-w-0 flex-1 truncate">
          {actions && text.data?.length ? "Select words to cite them." : document.file_name}
        </p>
        {latest?.media_type && (
          <>
            <IconButton label="Zoom out" icon={<ZoomOut />} onClick={() => zoomBy(-ZOOM.step)} />
            <span className="w-10 text-center tabular-nums">{zoom}%</span>
            <IconButton label="Zoom in" icon={<ZoomIn />} onClick={() => zoomBy(ZOOM.step)} />
          </>
        )}
      </div>
      {text.error && <LoadError error={text.error} retry={text.refetch} />}
      {active && isLost(active) && (
        <Notice tone="warn" title="Evidence may have moved" className="rounded-none border-x-0 border-t-0">
          <p className="line-clamp-3">
            These words{active.page ? `, from page ${active.page},` : ""} were not found in this version: “
            <bdi>{active.quote}</bdi>”
          </p>
        </Notice>
      )}
      <div
        ref={scroller}
        data-scroller
        role="group"
        aria-label={document.file_name}
        tabIndex={0}
        // Pages are as wide as the pane, so a scrollbar that came and went would resize them without end.
        className={cn("min-h-0 flex-1 overflow-auto -outline-offset-2", latest?.media_type && "overflow-y-scroll")}
      >
        {content()}
      </div>
      {actions && selection && (
        <div
          role="group"
          aria-label="Selected words"
          className="absolute inset-x-3 bottom-3 flex flex-wrap items-center justify-end gap-2 rounded-lg border border-edge bg-surface p-2 shadow-lg sm:pl-3 select-none"
        >
          <p
            draggable={Boolean(onDrag)}
            className={cn("flex min-w-0 flex-1 basis-40 items-center gap-1 text-muted", onDrag && "cursor-grab")}
          >
            {onDrag && <GripVertical />}
            <span dir="auto" className="quoted truncate">
              “{selection.quote}”
            </span>
          </p>
          <div className="flex flex-wrap justify-end gap-2 max-sm:order-last max-sm:w-full">
            {actions(selection, clear)}
          </div>
          <IconButton label="Clear the selection" icon={<X />} className="size-7" onClick={clear} />
        </div>
      )}
    </section>
  );
}
