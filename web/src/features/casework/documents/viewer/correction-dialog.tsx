import { answer, api } from "@/api/client";
import { Quote } from "@/components/evidence/quote";
import { fieldsOf } from "@/components/form/fields";
import { FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import type { DocumentField, TextSelection } from "../queries";

const Field = fieldsOf<{ key: string; value: string }>();

interface Props {
  id: string;
  /** The field to correct, or several to choose from. */
  fields: DocumentField[];
  /** The words that state the value. */
  selection?: TextSelection;
  onClose: () => void;
}

export function CorrectionDialog({ id, fields, selection, onClose }: Props) {
  const only = fields.length === 1 ? fields[0] : undefined;
  const form = useApiForm({
    values: { key: only?.key ?? "", value: selection?.quote.replaceAll("\n", " ") ?? only?.value ?? "" },
    submit: ({ key, value }) =>
      answer(api.PUT("/documents/{id}/fields/{key}", { params: { path: { id, key } }, body: { value, selection } })),
    onDone: onClose,
  });
  const evidence = selection ?? only?.anchor;
  return (
    <FormDialog
      form={form}
      title={only ? `Correct “${only.name}”` : "Use these words for a field"}
      about="Your correction stays when the document is read again or gets a new version."
      submit="Save correction"
      onClose={onClose}
    >
      {evidence && <Quote anchor={{ quote: evidence.quote, page: evidence.page }} className="line-clamp-6" />}
      {!only && (
        <Field.Select
          name="key"
          label="Field"
          required="Choose a field."
          options={[{ value: "", label: "Choose…" }, ...fields.map(({ key, name }) => ({ value: key, label: name }))]}
        />
      )}
      <Field.Area name="value" label="Value" hint="Leave it empty if the document gives none." />
    </FormDialog>
  );
}
