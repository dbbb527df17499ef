import { TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { Badge } from "@/components/badge";
import { cn } from "@/lib/cn";
import type { Citation } from "../../documents/queries";
import { useWorkspace } from "../context";
import { carry, type Cargo } from "./clipping";

export interface Showing {
  /** The quote that the viewer is at. */
  shown?: Citation;
  onShow: (citation: Citation) => void;
}

interface Props extends Showing {
  citation: Citation;
  /** What dragging it carries. */
  cargo: Cargo;
  action?: ReactNode;
  children?: ReactNode;
}

const placeOf = ({ document_id, anchor }: Citation) => `${document_id} ${anchor.block ?? ""} ${anchor.quote}`;

/** A piece of evidence. A click shows it in the viewer. */
export function QuoteRow({ citation, cargo, action, shown, onShow, children }: Props) {
  const { anchor, file_name, standing, document_id } = citation;
  const { documents, canClip } = useWorkspace();
  const isShown = shown !== undefined && placeOf(shown) === placeOf(citation);
  const isThere = documents.some(({ id }) => id === document_id);
  return (
    <li
      draggable={canClip}
      onDragStart={(event) => carry(event, cargo)}
      className={cn("relative -mx-1.5 flex rounded-md p-1.5", isShown ? "bg-accent-soft" : "hover:bg-sunken/60")}
    >
      <div className="min-w-0 flex-1 space-y-1">
        <button
          type="button"
          disabled={!isThere}
          aria-current={isShown}
          className="stretched block w-full text-start"
          onClick={() => onShow(citation)}
        >
          <span
            dir="auto"
            className={cn(
              "quoted border-l-2 border-edge pl-2.5 text-sm whitespace-pre-line",
              isShown ? "block" : "line-clamp-6",
            )}
          >
            {anchor.quote}
          </span>
        </button>
        <p className="text-xs wrap-anywhere text-muted">
          <bdi>{file_name}</bdi>
          {anchor.page && `, page ${anchor.page}`}
          {!isThere && " (no longer in the matter)"}
        </p>
        {standing === "lost" && isThere && (
          <Badge tone="warn" icon={TriangleAlert}>
            Evidence may have moved
          </Badge>
        )}
        {children}
      </div>
      <div className="relative self-start">{action}</div>
    </li>
  );
}
