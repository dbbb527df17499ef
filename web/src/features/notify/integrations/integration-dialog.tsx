import { useQuery } from "@tanstack/react-query";
import { useWatch } from "react-hook-form";
import { answer, api, byId } from "@/api/client";
import { FieldGroup } from "@/components/form/field";
import { fieldsOf } from "@/components/form/fields";
import { FieldRow } from "@/components/form/form";
import { FormDialog } from "@/components/form/form-dialog";
import { Ticks } from "@/components/form/ticks";
import { useApiForm } from "@/components/form/use-api-form";
import { optionsFrom, type Option } from "@/components/select";
import { allProjectsQuery } from "@/features/monitor";
import { changedOnly } from "@/lib/changed-only";
import { EVENTS, KINDS, type Integration } from "./kinds";

const USUAL_EVENTS: Integration["events"] = ["revision.changed", "source.failing", "source.recovered"];
const KIND_OPTIONS = Object.entries(KINDS).map(([value, { label }]) => ({ value, label }));

const valuesOf = (integration?: Integration) => ({
  kind: integration?.kind ?? "slack",
  name: integration?.name ?? "",
  url: "",
  events: integration?.events ?? USUAL_EVENTS,
  project_ids: integration?.project_ids ?? [],
});
type Values = ReturnType<typeof valuesOf>;
const Field = fieldsOf<Values>();

interface Props {
  /** The integration to edit; without one, a new one is made. */
  integration?: Integration;
  onDone: (saved: Integration) => unknown;
  onClose: () => void;
}

export function IntegrationDialog({ integration, onDone, onClose }: Props) {
  const projects = useQuery(allProjectsQuery).data;
  const form = useApiForm({
    values: valuesOf(integration),
    version: integration?.version,
    submit: (values, base) => {
      if (!integration) return answer(api.POST("/integrations", { body: values }));
      const body = { ...changedOnly(base.values, values), version: base.version };
      return answer(api.PATCH("/integrations/{id}", { ...byId(integration.id), body }));
    },
    onDone,
  });
  const kind = useWatch({ control: form.fields.control, name: "kind" });
  const deleted = (integration?.project_ids ?? []).filter((id) => projects?.every((project) => project.id !== id));
  return (
    <FormDialog
      form={form}
      title={integration ? "Edit integration" : "New integration"}
      submit={integration ? "Save" : "Add integration"}
      wide
      onClose={onClose}
    >
      <FieldRow>
        {!integration && <Field.Select name="kind" label="Send to" options={KIND_OPTIONS} />}
        <Field.Text name="name" label="Name" placeholder="Immigration alerts" required="Give it a name." />
      </FieldRow>
      <Field.Text
        name="url"
        label="Address"
        code
        placeholder="https://"
        optional={Boolean(integration)}
        required={integration ? undefined : "Paste the address to post to."}
        hint={
          integration
            ? `Leave empty to keep the saved address at ${integration.host}.`
            : `${KINDS[kind].help} It is kept secret, and not shown again.`
        }
      />
      <Choices name="events" label="What to send" hint="Internal notes are never sent." options={optionsFrom(EVENTS)} />
      <Choices
        name="project_ids"
        label="Projects"
        hint="Tick none for every project, including later ones."
        options={[
          ...(projects ?? []).map(({ id, name }) => ({ value: id, label: name })),
          ...deleted.map((value) => ({ value, label: "A deleted project" })),
        ]}
      />
    </FormDialog>
  );
}

function Choices({ options, ...group }: { name: keyof Values; label: string; hint: string; options: Option[] }) {
  return (
    <FieldGroup {...group}>
      <Ticks name={group.name} options={options} className="grid max-h-56 gap-x-4 overflow-y-auto sm:grid-cols-3" />
    </FieldGroup>
  );
}
