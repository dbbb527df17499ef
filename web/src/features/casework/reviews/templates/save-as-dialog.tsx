import { useQuery } from "@tanstack/react-query";
import { useWatch } from "react-hook-form";
import { useNavigate } from "react-router";
import { answer, api, byId } from "@/api/client";
import { fieldsOf } from "@/components/form/fields";
import { FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import { filledIn } from "../checklist-field";
import { useWorkspace } from "../context";
import { templatesQuery } from "../queries";
import { SharedDocumentsField } from "./shared-documents-field";
import { NameFields } from "./template-dialogs";

const Field = fieldsOf<{ into: string }>();

/** Makes a template, or a new version of one, from the review on screen. */
export function SaveAsTemplateDialog({ onClose }: { onClose: () => void }) {
  const { review, requirements, documents } = useWorkspace();
  const navigate = useNavigate();
  const own = useQuery(templatesQuery).data?.filter(({ starter, archived }) => !starter && !archived) ?? [];
  const form = useApiForm({
    values: { into: "", name: review.title, description: "", document_ids: [] as string[] },
    submit: ({ into, name, description, document_ids }) => {
      const version = { requirements: filledIn(requirements), document_ids, review_id: review.id };
      return into
        ? answer(api.POST("/review-templates/{id}/versions", { ...byId(into), body: version }))
        : answer(api.POST("/review-templates", { body: { name, description, ...version } }));
    },
    onDone: ({ id }) => navigate(`/settings/review-templates/${id}`),
  });
  const into = useWatch({ control: form.fields.control, name: "into" });
  return (
    <FormDialog
      form={form}
      title="Save as a template"
      about="It takes this checklist. Statuses, requests and internal notes stay here."
      submit="Save template"
      onClose={onClose}
    >
      {own.length > 0 && (
        <Field.Select
          name="into"
          label="Save as"
          options={[
            { value: "", label: "A new template" },
            ...own.map(({ id, name }) => ({ value: id, label: `A new version of ${name}` })),
          ]}
        />
      )}
      {!into && <NameFields />}
      <SharedDocumentsField
        name="document_ids"
        hint="Each one that you tick is copied, with what people clipped from it, into every matter that uses the template, whoever the client is."
        options={documents.map(({ id, file_name }) => ({ value: id, label: file_name }))}
      />
    </FormDialog>
  );
}
