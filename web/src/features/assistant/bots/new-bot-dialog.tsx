import { useNavigate } from "react-router";
import { answer, api } from "@/api/client";
import { fieldsOf } from "@/components/form/fields";
import { FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import { BasesField } from "./fields";
import { starterFlow } from "./flow/graph";
import { KINDS } from "./kinds";
import type { Kind } from "./queries";

interface Values {
  name: string;
  knowledge_base_ids: string[];
}
const Field = fieldsOf<Values>();

export function NewBotDialog({ kind, onClose }: { kind: Kind; onClose: () => void }) {
  const navigate = useNavigate();
  const values: Values = { name: "", knowledge_base_ids: [] };
  const form = useApiForm({
    values,
    submit: (body) =>
      answer(
        kind === "chatbot"
          ? api.POST("/chatbots", { body })
          : api.POST("/chatflows", { body: { name: body.name, ...starterFlow(body.knowledge_base_ids) } }),
      ),
    onDone: ({ id }) => navigate(`/${kind}s/${id}`),
  });
  return (
    <FormDialog form={form} title={`New ${kind}`} about={KINDS[kind].about} submit={`Create ${kind}`} onClose={onClose}>
      <Field.Text name="name" label="Name" hint="Visitors see it." placeholder="Visa desk" required="Give it a name." />
      <BasesField />
    </FormDialog>
  );
}
