import { useState } from "react";
import { ApiError } from "@/api/error";
import type { ValueKind } from "@/api/types";
import { fieldsOf } from "@/components/form/fields";
import { FormDialog } from "@/components/form/form-dialog";
import { ListField } from "@/components/form/list-field";
import { useApiForm } from "@/components/form/use-api-form";
import { optionsFrom } from "@/components/select";
import { splitLabels } from "@/features/tickets";
import { editList, LISTS } from "./lists";
import { entryOptions, useCatalogue, type Entry, type ListName } from "./queries";

const KINDS: Record<ValueKind, string> = {
  text: "Text",
  money: "Amount",
  date: "Date",
  number: "Number",
  percentage: "Percentage",
  duration: "Period",
  yes_no: "Yes or no",
};

const valuesOf = (entry?: Entry) => ({
  name: entry?.name ?? "",
  category: entry?.category ?? "",
  clues: entry?.clues.join(", ") ?? "",
  fields: entry?.fields.map((field) => ({ ...field, labels: field.labels.join(", ") })) ?? [],
});
type Values = ReturnType<typeof valuesOf>;
const Field = fieldsOf<Values>();

const entryOf = (key: string, { name, category, clues, fields }: Values): Entry => ({
  key,
  name,
  category: category || null,
  clues: splitLabels(clues),
  fields: fields.map((field) => ({ ...field, labels: splitLabels(field.labels) })),
});

export function EntryDialog({ list, entry, onClose }: { list: ListName; entry?: Entry; onClose: () => void }) {
  const catalogue = useCatalogue();
  const [version] = useState(catalogue.version);
  const form = useApiForm({
    values: valuesOf(entry),
    version,
    submit: (values, base) =>
      editList(list, (entries) => {
        const present = entries.find(({ key }) => key === entry?.key);
        if (base.version !== undefined && JSON.stringify(present) !== JSON.stringify(entry))
          throw new ApiError(409, { type: "raced", detail: "Someone else has changed this since you opened it." });
        const edited = entryOf(entry?.key ?? "", values);
        return present ? entries.map((other) => (other === present ? edited : other)) : [...entries, edited];
      }),
    onDone: onClose,
  });
  const isOfDocuments = list === "document_types";
  return (
    <FormDialog
      form={form}
      title={entry ? `Edit “${entry.name}”` : `Add a ${LISTS[list].item}`}
      submit="Save"
      wide={list !== "categories"}
      onClose={onClose}
    >
      <Field.Text name="name" label="Name" required="Give it a name." />
      {isOfDocuments && (
        <>
          <Field.Area
            name="clues"
            label="Clues"
            hint="Phrases that mark such a document, with commas between them."
            optional
          />
          <Field.Select
            name="category"
            label="Category"
            hint="For one that is uploaded without a category."
            options={entryOptions(catalogue.categories, "None")}
          />
        </>
      )}
      {list !== "categories" && (
        <ListField
          name="fields"
          label="Fields"
          hint={isOfDocuments && "Documents that are here already get new fields when they are read again."}
          item="field"
          blank={{ key: "", name: "", kind: "text", labels: "" }}
        >
          {(index) => (
            <>
              <Field.Text name={`fields.${index}.name`} label="Field name" required="Give the field a name." />
              <Field.Select name={`fields.${index}.kind`} label="Kind" options={optionsFrom(KINDS)} />
              {isOfDocuments && (
                <div className="min-w-full">
                  <Field.Text
                    name={`fields.${index}.labels`}
                    label="Also called"
                    placeholder="Other words for it, with commas between them"
                    optional
                  />
                </div>
              )}
            </>
          )}
        </ListField>
      )}
    </FormDialog>
  );
}
