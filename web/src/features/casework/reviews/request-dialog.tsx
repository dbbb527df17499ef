import { useQuery } from "@tanstack/react-query";
import { answer, api, byId } from "@/api/client";
import { fieldsOf } from "@/components/form/fields";
import { FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import { Notice } from "@/components/notice";
import { useWorkspace } from "./context";
import { requirementOptions } from "./marks";
import { partyQuery } from "./queries";

const Field = fieldsOf<{ message: string; requirement_id: string }>();

export function RequestDialog({ requirementId = "", onClose }: { requirementId?: string; onClose: () => void }) {
  const { review, requirements } = useWorkspace();
  const { data: party } = useQuery(partyQuery(review.matter_id));
  const form = useApiForm({
    values: { message: "", requirement_id: requirementId },
    submit: ({ message, requirement_id }) => {
      const body = { message, requirement_id: requirement_id || undefined };
      return answer(api.POST("/reviews/{id}/requests", { ...byId(review.id), body }));
    },
    onDone: onClose,
  });
  return (
    <FormDialog form={form} title="Request a revision" submit="Send request" onClose={onClose}>
      {party?.length === 0 && (
        <Notice tone="warn">
          Nobody has been invited as the submitting party. They will see this request once you invite them, from the
          matter's Reviews tab.
        </Notice>
      )}
      <Field.Area
        name="message"
        label="What is needed"
        hint={party?.length ? `Mailed to ${party.map(({ name, email }) => name ?? email).join(", ")}.` : undefined}
        required="Say what is needed."
      />
      <Field.Select
        name="requirement_id"
        label="Requirement"
        hint="Only the team sees this."
        options={requirementOptions(requirements, "None in particular")}
      />
    </FormDialog>
  );
}
