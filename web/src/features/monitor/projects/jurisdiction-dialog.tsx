import { answer, api, byId } from "@/api/client";
import type { Jurisdiction } from "@/api/types";
import { fieldsOf } from "@/components/form/fields";
import { FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import { changedOnly } from "@/lib/changed-only";
import { jurisdictionOptions, type Branch } from "../jurisdictions";

interface Values {
  name: string;
  parent_id: string;
  prompt: string;
}
const Field = fieldsOf<Values>();

const bodyOf = ({ name, parent_id, prompt }: Values) => ({
  name,
  parent_id: parent_id || null,
  prompt: prompt.trim() || null,
});

interface Props {
  projectId: string;
  all: Jurisdiction[];
  /** Where a new one goes. */
  parentId?: string;
  editing?: Branch;
  onClose: () => void;
}

export function JurisdictionDialog({ projectId, all, parentId, editing, onClose }: Props) {
  const current = editing?.jurisdiction;
  const form = useApiForm({
    values: {
      name: current?.name ?? "",
      parent_id: current?.parent_id ?? parentId ?? "",
      prompt: current?.prompt ?? "",
    },
    version: current?.version,
    submit: (values, base) => {
      if (!current) return answer(api.POST("/jurisdictions", { body: { ...bodyOf(values), project_id: projectId } }));
      const body = { ...changedOnly(bodyOf(base.values), bodyOf(values)), version: base.version };
      return answer(api.PATCH("/jurisdictions/{id}", { ...byId(current.id), body }));
    },
    onDone: onClose,
  });
  // Leaving it out also leaves out everything below it, so it cannot be moved into itself.
  const parents = jurisdictionOptions(all.filter(({ id }) => id !== current?.id));
  return (
    <FormDialog
      form={form}
      title={current ? "Edit or move jurisdiction" : "New jurisdiction"}
      submit={current ? "Save" : "Add jurisdiction"}
      onClose={onClose}
    >
      <Field.Text name="name" label="Name" placeholder="Germany" required="Give the jurisdiction a name." />
      <Field.Select
        name="parent_id"
        label="Inside"
        options={[{ value: "", label: "The project itself" }, ...parents]}
      />
      <Field.Area
        name="prompt"
        label="Prompt"
        optional
        hint="Added to the project’s prompt for every source in this jurisdiction."
      />
    </FormDialog>
  );
}
