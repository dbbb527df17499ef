import { useNavigate } from "react-router";
import { answer, api, byId } from "@/api/client";
import type { Schemas } from "@/api/types";
import { fieldsOf } from "@/components/form/fields";
import { FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import { BLANK, ChecklistField, filledIn } from "../checklist-field";
import type { Template } from "../queries";
import { SharedDocumentsField } from "./shared-documents-field";

const EMPTY = { name: "", description: "", requirements: [BLANK] };
const Field = fieldsOf<typeof EMPTY>();

export function NameFields() {
  return (
    <>
      <Field.Text name="name" label="Name" required="Give it a name." />
      <Field.Area name="description" label="Description" optional />
    </>
  );
}

export function NewTemplateDialog({ from = EMPTY, onClose }: { from?: typeof EMPTY; onClose: () => void }) {
  const navigate = useNavigate();
  const form = useApiForm({
    values: from,
    submit: (values) =>
      answer(api.POST("/review-templates", { body: { ...values, requirements: filledIn(values.requirements) } })),
    onDone: ({ id }) => navigate(`/settings/review-templates/${id}`),
  });
  return (
    <FormDialog
      form={form}
      title="New template"
      about="To give it shared documents and evidence, open a review and choose “Save as a template”."
      submit="Create template"
      wide
      onClose={onClose}
    >
      <NameFields />
      <ChecklistField />
    </FormDialog>
  );
}

export function RenameDialog({
  template: { id, name, description },
  onClose,
}: {
  template: Template;
  onClose: () => void;
}) {
  const form = useApiForm({
    values: { name, description },
    submit: (body) => answer(api.PATCH("/review-templates/{id}", { ...byId(id), body })),
    onDone: onClose,
  });
  return (
    <FormDialog form={form} title="Rename the template" submit="Save" onClose={onClose}>
      <NameFields />
    </FormDialog>
  );
}

interface VersionProps {
  id: string;
  latest: Schemas["ReviewTemplateVersion"];
  onClose: () => void;
}

export function NewVersionDialog({ id, latest, onClose }: VersionProps) {
  const shared = latest.documents.map(({ sha256 }) => sha256);
  const form = useApiForm({
    values: { requirements: latest.requirements, kept: shared },
    submit: ({ requirements, kept }) => {
      const body = { requirements: filledIn(requirements), dropped: shared.filter((it) => !kept.includes(it)) };
      return answer(api.POST("/review-templates/{id}/versions", { ...byId(id), body }));
    },
    onDone: onClose,
  });
  return (
    <FormDialog
      form={form}
      title="New version"
      about="Earlier versions, and the reviews made from them, stay as they are."
      submit="Save version"
      wide
      onClose={onClose}
    >
      <SharedDocumentsField
        name="kept"
        hint="One that is left out takes its evidence with it."
        options={latest.documents.map(({ sha256, file_name }) => ({ value: sha256, label: file_name }))}
      />
      <ChecklistField />
    </FormDialog>
  );
}
