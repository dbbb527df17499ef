import { useQuery } from "@tanstack/react-query";
import { ArrowDown, ArrowUp, Plus, Trash2 } from "lucide-react";
import { useFieldArray } from "react-hook-form";
import { answer, api, byId } from "@/api/client";
import { Button, IconButton } from "@/components/button";
import { fieldsOf } from "@/components/form/fields";
import { FieldRow } from "@/components/form/form";
import { FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import { optionsFrom } from "@/components/select";
import { entryOptions, useCatalogue } from "../../catalogue/queries";
import { allClientsQuery, clientOption } from "../../clients/queries";
import { ROLES } from "../marks";
import type { Template } from "../queries";
import { Placeholders } from "./placeholders";

type Values = Record<"name" | "matter_type" | "client_id", string> & Pick<Template, "sections">;

const Field = fieldsOf<Values>();
const BLANK_SECTION = { heading: "", role: "facts", text: "" } as const;

/** With an `id` it replaces that template. Without, it makes one, which may start as a copy of `from`. */
export function TemplateDialog({ id, from, onClose }: { id?: string; from?: Template; onClose: () => void }) {
  const { matter_types } = useCatalogue();
  const { data: clients = [] } = useQuery(allClientsQuery);
  const form = useApiForm<Values, unknown>({
    values: {
      name: from?.name ?? "",
      matter_type: from?.matter_type ?? "",
      client_id: from?.client_id ?? "",
      sections: from?.sections ?? [BLANK_SECTION],
    },
    submit: (values) => {
      const body = { ...values, matter_type: values.matter_type || null, client_id: values.client_id || null };
      return answer(
        id ? api.PUT("/opinion-templates/{id}", { ...byId(id), body }) : api.POST("/opinion-templates", { body }),
      );
    },
    onDone: onClose,
  });
  return (
    <FormDialog title={id ? "Edit template" : "New template"} wide form={form} submit="Save template" onClose={onClose}>
      <Field.Text name="name" label="Name" required="Give it a name." />
      <FieldRow>
        <Field.Select name="matter_type" label="Type of matter" options={entryOptions(matter_types, "Any type")} />
        <Field.Select
          name="client_id"
          label="Client"
          options={[{ value: "", label: "Any client" }, ...clients.map(clientOption)]}
        />
      </FieldRow>
      <Placeholders />
      <Sections />
    </FormDialog>
  );
}

function Sections() {
  const { fields, append, remove, move } = useFieldArray<Values, "sections">({ name: "sections" });
  return (
    <>
      {fields.map(({ id }, at) => (
        <div
          key={id}
          role="group"
          aria-label={`Section ${at + 1}`}
          className="flex flex-col gap-3 rounded-lg border p-3"
        >
          <div className="-my-1.5 flex items-center">
            <p className="flex-1 text-xs font-medium text-muted">Section {at + 1}</p>
            <IconButton label="Move up" icon={<ArrowUp />} disabled={at === 0} onClick={() => move(at, at - 1)} />
            <IconButton
              label="Move down"
              icon={<ArrowDown />}
              disabled={at === fields.length - 1}
              onClick={() => move(at, at + 1)}
            />
            <IconButton
              label="Remove section"
              icon={<Trash2 />}
              disabled={fields.length === 1}
              onClick={() => remove(at)}
            />
          </div>
          <FieldRow>
            <Field.Text name={`sections.${at}.heading`} label="Heading" required="Give it a heading." />
            <Field.Select name={`sections.${at}.role`} label="Kind" options={optionsFrom(ROLES)} />
          </FieldRow>
          <Field.Area name={`sections.${at}.text`} label="Text" />
        </div>
      ))}
      <Button size="small" icon={<Plus />} className="self-start" onClick={() => append(BLANK_SECTION)}>
        Add a section
      </Button>
    </>
  );
}
