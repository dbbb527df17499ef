import { useQuery } from "@tanstack/react-query";
import { answer, api, byId } from "@/api/client";
import { fieldsOf } from "@/components/form/fields";
import { FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import { changedOnly } from "@/lib/changed-only";
import { catalogueQuery, entryOptions } from "../catalogue/queries";
import type { MatterDocument } from "./queries";

interface Values {
  category: string;
  type: string;
}
const Field = fieldsOf<Values>();

const bodyOf = ({ category, type }: Values) => ({ category: category || null, type: type || null });

export function FilingDialog({ document, onClose }: { document: MatterDocument; onClose: () => void }) {
  const { id, category, type, type_chosen, type_name } = document;
  const { data: catalogue } = useQuery(catalogueQuery);
  const form = useApiForm({
    values: { category: category ?? "", type: (type_chosen && type) || "" },
    submit: (values, base) =>
      answer(api.PATCH("/documents/{id}", { ...byId(id), body: changedOnly(bodyOf(base.values), bodyOf(values)) })),
    onDone: onClose,
  });
  const automatic = type_name && !type_chosen ? `Automatic (${type_name})` : "Automatic";
  return (
    <FormDialog form={form} title="Category and type" about={document.file_name} submit="Save" onClose={onClose}>
      <Field.Select name="category" label="Category" options={entryOptions(catalogue?.categories ?? [], "None")} />
      <Field.Select
        name="type"
        label="Type"
        hint="The type decides which fields are read. Changing it reads them again, and keeps corrections."
        options={entryOptions(catalogue?.document_types ?? [], automatic)}
      />
    </FormDialog>
  );
}
