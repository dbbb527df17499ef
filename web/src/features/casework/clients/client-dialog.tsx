import { answer, api, byId } from "@/api/client";
import { fieldsOf } from "@/components/form/fields";
import { FieldRow } from "@/components/form/form";
import { FormDialog } from "@/components/form/form-dialog";
import { ListField } from "@/components/form/list-field";
import { useApiForm } from "@/components/form/use-api-form";
import { changedOnly } from "@/lib/changed-only";
import type { Client } from "./queries";

const valuesOf = (client?: Client) => ({
  name: client?.name ?? "",
  code: client?.code ?? "",
  branch: client?.branch ?? "",
  contacts: client?.contacts ?? [],
  active: client?.active ?? true,
});
const Field = fieldsOf<ReturnType<typeof valuesOf>>();

interface Props {
  client?: Client;
  onSaved?: (client: Client) => void;
  onClose: () => void;
}

export function ClientDialog({ client, onSaved, onClose }: Props) {
  const form = useApiForm({
    values: valuesOf(client),
    version: client?.version,
    submit: (values, base) =>
      answer(
        client
          ? api.PATCH("/clients/{id}", {
              ...byId(client.id),
              body: { ...changedOnly(base.values, values), version: base.version },
            })
          : api.POST("/clients", { body: values }),
      ),
    onDone: (saved) => {
      onSaved?.(saved);
      onClose();
    },
  });
  return (
    <FormDialog
      form={form}
      title={client ? "Edit client" : "Add a client"}
      submit={client ? "Save" : "Add client"}
      wide
      onClose={onClose}
    >
      <Field.Text name="name" label="Name" required="Give the client’s name." />
      <FieldRow>
        <Field.Text
          name="code"
          label="Code"
          hint="Short and unique, such as NSB-01."
          required="Give the client a code."
        />
        <Field.Text name="branch" label="Branch" optional />
      </FieldRow>
      <ListField name="contacts" label="Contacts" item="contact" blank={{ name: "", role: "", email: "", phone: "" }}>
        {(index) => (
          <div className="grid gap-3 sm:grid-cols-2">
            <Field.Text name={`contacts.${index}.name`} label="Contact’s name" required="Give their name." />
            <Field.Text name={`contacts.${index}.role`} label="Role" optional />
            <Field.Text name={`contacts.${index}.email`} label="Email" type="email" optional />
            <Field.Text name={`contacts.${index}.phone`} label="Phone" type="tel" optional />
          </div>
        )}
      </ListField>
      {client && (
        <Field.Check name="active" label="Active" hint="An inactive client keeps its matters, and gets no new ones." />
      )}
    </FormDialog>
  );
}
