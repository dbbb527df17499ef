import { Highlighter, Link2, Pencil, Trash2, TriangleAlert } from "lucide-react";
import { useState } from "react";
import { answer, api } from "@/api/client";
import type { Schemas } from "@/api/types";
import { Badge } from "@/components/badge";
import { Rows } from "@/components/card";
import { CopyBox } from "@/components/copy-box";
import { Dialog } from "@/components/dialog";
import { ConfirmDialog } from "@/components/form/form-dialog";
import { MenuItem, MoreMenu } from "@/components/menu";
import { Empty } from "@/components/states";
import { Time } from "@/components/time";
import { useCan, useMe } from "@/features/accounts";
import { cn } from "@/lib/cn";
import { citationLink } from "../links";
import { byClip, NoteDialog } from "./clip-dialogs";
import type { ListProps } from "./field-list";

export function ClipList({ clips, ...list }: ListProps & { clips: Schemas["Clip"][] }) {
  if (clips.length === 0) {
    return (
      <Empty icon={Highlighter} title="No evidence kept yet">
        Words that are selected in the document can be kept here. They are found again in each new version.
      </Empty>
    );
  }
  return (
    <Rows label="Evidence">
      {clips.map((clip) => (
        <Row key={clip.id} clip={clip} {...list} />
      ))}
    </Rows>
  );
}

function Row({ clip, shown, onShow }: ListProps & { clip: Schemas["Clip"] }) {
  const { id, citation, note, created_by, created_at } = clip;
  const { anchor, standing, version } = citation;
  const { organisation, workspace } = useMe();
  const canEdit = useCan("documents:write");
  const [dialog, setDialog] = useState<"link" | "note" | "remove">();
  const close = () => setDialog(undefined);
  return (
    <li className={cn("flex gap-1", shown === id && "bg-accent-soft shadow-[inset_3px_0_var(--color-accent)]")}>
      <div className="min-w-0 flex-1 space-y-1.5">
        <button
          type="button"
          aria-current={shown === id}
          className="stretched w-full text-start"
          onClick={() => onShow(id, anchor)}
        >
          <span dir="auto" className="quoted line-clamp-5 border-l-2 border-edge pl-3">
            {anchor.quote}
          </span>
        </button>
        {note && (
          <p dir="auto" className="whitespace-pre-line">
            {note}
          </p>
        )}
        {standing === "lost" && (
          <Badge tone="warn" icon={TriangleAlert}>
            Evidence may have moved
          </Badge>
        )}
        <p className="text-xs text-muted">
          {anchor.page && `Page ${anchor.page} · `}
          {standing !== "exact" && `${standing === "lost" ? "Last seen" : "Found again"} in version ${version} · `}
          {created_by}, <Time at={created_at} />
        </p>
      </div>
      <div className="relative -mr-2 self-start">
        <MoreMenu label="More for this evidence">
          <MenuItem icon={Link2} onSelect={() => setDialog("link")}>
            Get a link
          </MenuItem>
          {canEdit && (
            <>
              <MenuItem icon={Pencil} onSelect={() => setDialog("note")}>
                Edit the note
              </MenuItem>
              <MenuItem icon={Trash2} danger onSelect={() => setDialog("remove")}>
                Remove
              </MenuItem>
            </>
          )}
        </MoreMenu>
      </div>
      {dialog === "link" && (
        <Dialog title="Link to this evidence" about="It opens for colleagues who may see this matter." onClose={close}>
          <CopyBox
            label="Link"
            value={`${location.origin}${citationLink(citation)}&organisation=${organisation.id}&workspace=${workspace.id}`}
          />
        </Dialog>
      )}
      {dialog === "note" && <NoteDialog clip={clip} onClose={close} />}
      {dialog === "remove" && (
        <ConfirmDialog
          title="Remove this evidence?"
          about="Its note goes with it. The document is not changed."
          submit="Remove"
          danger
          onConfirm={() => answer(api.DELETE("/documents/{id}/clips/{clip_id}", byClip(clip)))}
          onClose={close}
        />
      )}
    </li>
  );
}
