import { answer, api, byId } from "@/api/client";
import type { Schemas } from "@/api/types";
import { Quote } from "@/components/evidence/quote";
import { fieldsOf } from "@/components/form/fields";
import { FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import type { TextSelection } from "../queries";

const Field = fieldsOf<{ note: string }>();

export const byClip = ({ id, citation }: Schemas["Clip"]) => ({
  params: { path: { id: citation.document_id, clip_id: id } },
});

export function NewClipDialog({
  id,
  selection,
  onClose,
}: {
  id: string;
  selection: TextSelection;
  onClose: () => void;
}) {
  const form = useApiForm({
    values: { note: "" },
    submit: ({ note }) => answer(api.POST("/documents/{id}/clips", { ...byId(id), body: { ...selection, note } })),
    onDone: onClose,
  });
  return (
    <FormDialog form={form} title="Keep as evidence" submit="Keep" onClose={onClose}>
      <Quote anchor={{ quote: selection.quote, page: selection.page }} className="line-clamp-8" />
      <Field.Area name="note" label="Note" placeholder="Why it matters" optional />
    </FormDialog>
  );
}

export function NoteDialog({ clip, onClose }: { clip: Schemas["Clip"]; onClose: () => void }) {
  const form = useApiForm({
    values: { note: clip.note },
    submit: (body) => answer(api.PATCH("/documents/{id}/clips/{clip_id}", { ...byClip(clip), body })),
    onDone: onClose,
  });
  return (
    <FormDialog form={form} title="Edit the note" submit="Save" onClose={onClose}>
      <Quote anchor={clip.citation.anchor} className="line-clamp-8" />
      <Field.Area name="note" label="Note" optional />
    </FormDialog>
  );
}
