import { CornerUpLeft, Trash2 } from "lucide-react";
import { useState } from "react";
import { answer, api } from "@/api/client";
import { fieldsOf } from "@/components/form/fields";
import { ConfirmDialog, FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import { MenuItem, MoreMenu } from "@/components/menu";
import { Byline } from "../byline";
import { useWorkspace } from "../context";
import { requirementOptions } from "../marks";
import { byRemark, type Remark } from "../queries";
import { place } from "./clipping";
import { QuoteRow, type Showing } from "./quote-row";

const Field = fieldsOf<{ requirement_id: string }>();

/** Evidence that people clipped. No run touches it. */
export function ClipList({ clips, ...showing }: Showing & { clips: Remark[] }) {
  const { canClip } = useWorkspace();
  const [dialog, setDialog] = useState<{ to: "move" | "remove"; clip: Remark }>();
  const close = () => setDialog(undefined);
  const menu = (clip: Remark) =>
    canClip && (
      <MoreMenu label="More for this clip">
        <MenuItem icon={CornerUpLeft} onSelect={() => setDialog({ to: "move", clip })}>
          Move
        </MenuItem>
        <MenuItem icon={Trash2} danger onSelect={() => setDialog({ to: "remove", clip })}>
          Remove
        </MenuItem>
      </MoreMenu>
    );
  return (
    <>
      <ul aria-label="Clips" className="space-y-1 empty:hidden">
        {clips.map(
          (clip) =>
            clip.citation && (
              <QuoteRow
                key={clip.id}
                citation={clip.citation}
                cargo={{ remark_id: clip.id }}
                action={menu(clip)}
                {...showing}
              >
                {clip.text && <p dir="auto">{clip.text}</p>}
                <Byline by={clip.by.name} at={clip.at} />
              </QuoteRow>
            ),
        )}
      </ul>
      {dialog?.to === "move" && <MoveDialog clip={dialog.clip} onClose={close} />}
      {dialog?.to === "remove" && (
        <ConfirmDialog
          title="Remove this clip?"
          about="The document is not changed."
          submit="Remove"
          danger
          onConfirm={() => answer(api.DELETE("/reviews/{id}/remarks/{remark_id}", byRemark(dialog.clip)))}
          onClose={close}
        />
      )}
    </>
  );
}

function MoveDialog({ clip, onClose }: { clip: Remark; onClose: () => void }) {
  const { requirements } = useWorkspace();
  const form = useApiForm({
    values: { requirement_id: clip.requirement_id ?? "" },
    submit: ({ requirement_id }) => place(clip.review_id, { remark_id: clip.id }, requirement_id || null),
    onDone: onClose,
  });
  return (
    <FormDialog form={form} title="Move this clip" submit="Move clip" onClose={onClose}>
      <Field.Select
        name="requirement_id"
        label="Move to"
        options={requirementOptions(requirements, "The scratchpad")}
      />
    </FormDialog>
  );
}
