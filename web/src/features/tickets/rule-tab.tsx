import { useSuspenseQuery } from "@tanstack/react-query";
import { toast } from "sonner";
import { answer, api, byId } from "@/api/client";
import type { Schemas } from "@/api/types";
import { markOptions } from "@/components/badge";
import { fieldsOf } from "@/components/form/fields";
import { FieldRow, Form, FormSection, Submit } from "@/components/form/form";
import { LeaveGuard } from "@/components/form/leave-guard";
import { useApiForm } from "@/components/form/use-api-form";
import { optionsFrom } from "@/components/select";
import { useAssigneeOptions, useCan } from "@/features/accounts";
import { useRouteId } from "@/lib/url-state";
import { LABELS_HINT, PRIORITIES, splitLabels } from "./marks";

type Rule = Schemas["TicketRule"];

const SEVERITIES = optionsFrom({ "": "Every change", medium: "Medium or high severity", high: "High severity only" });

const valuesOf = ({ enabled, least_severity, assignee_id, priority, due_in_days, labels = [] }: Rule) => ({
  enabled,
  least_severity: !least_severity || least_severity === "low" ? ("" as const) : least_severity,
  assignee_id: assignee_id ?? "",
  priority: priority ?? ("" as const),
  due_in_days: due_in_days?.toString() ?? "",
  labels: labels.join(", "),
});
type Values = ReturnType<typeof valuesOf>;
const Field = fieldsOf<Values>();

const bodyOf = (values: Values) => ({
  enabled: values.enabled,
  least_severity: values.least_severity || null,
  assignee_id: values.assignee_id || null,
  priority: values.priority || null,
  due_in_days: values.due_in_days ? Number(values.due_in_days) : null,
  labels: splitLabels(values.labels),
});

/** A project's rule, which makes tickets from its changes. */
export function Component() {
  const id = useRouteId();
  const canEdit = useCan("projects:write");
  const { data: rule } = useSuspenseQuery({
    queryKey: ["projects", id, "ticket-rule"],
    queryFn: () => answer(api.GET("/projects/{id}/ticket-rule", byId(id))),
  });
  const assignees = useAssigneeOptions(rule.assignee_id ? { id: rule.assignee_id, name: "A former colleague" } : null);
  const form = useApiForm({
    values: valuesOf(rule),
    version: rule.version,
    submit: (values, { version }) =>
      answer(api.PUT("/projects/{id}/ticket-rule", { ...byId(id), body: { ...bodyOf(values), version } })),
    onDone: ({ enabled }) =>
      toast.success(enabled ? "Saved. The rule applies to changes from now on." : "Saved. The rule is off."),
  });
  return (
    <Form form={form}>
      <fieldset disabled={!canEdit} className="flex min-w-0 flex-col gap-6">
        <FormSection
          title="When"
          about="A rule makes a ticket as soon as a change is found, so that none is overlooked."
        >
          <Field.Check name="enabled" label="Make tickets from this project’s changes" />
          <Field.Select
            name="least_severity"
            label="For which changes"
            options={SEVERITIES}
            hint="A change whose severity is not known always gets a ticket."
          />
        </FormSection>
        <FormSection title="The ticket" about="What each one starts with. Its title is the summary of the change.">
          <FieldRow>
            <Field.Select name="assignee_id" label="Assignee" options={assignees} />
            <Field.Select
              name="priority"
              label="Priority"
              options={[{ value: "", label: "As the change’s severity" }, ...markOptions(PRIORITIES)]}
            />
          </FieldRow>
          <FieldRow>
            <Field.Text
              name="due_in_days"
              label="Days until it is due"
              inputMode="numeric"
              format={{ value: /^\d{1,3}$/, message: "Give a whole number of days, up to 365." }}
              optional
            />
            <Field.Text name="labels" label="Labels" hint={LABELS_HINT} optional />
          </FieldRow>
        </FormSection>
      </fieldset>
      {canEdit && (
        <Submit form={form} label="Save rule">
          <LeaveGuard />
        </Submit>
      )}
    </Form>
  );
}
