import { useNavigate } from "react-router";
import { answer, api } from "@/api/client";
import { fieldsOf } from "@/components/form/fields";
import { FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import { editBase, type Base } from "./queries";

const Field = fieldsOf<{ name: string }>();

/** Renames a knowledge base, or without one starts one. */
export function NameDialog({ base, onClose }: { base?: Base; onClose: () => void }) {
  const navigate = useNavigate();
  const form = useApiForm({
    values: { name: base?.name ?? "" },
    submit: (body) => (base ? editBase(base.id, body) : answer(api.POST("/knowledge-bases", { body }))),
    onDone: ({ id }) => (base ? onClose() : navigate(`/knowledge/${id}`)),
  });
  return (
    <FormDialog
      form={form}
      title={base ? "Rename knowledge base" : "New knowledge base"}
      submit={base ? "Rename" : "Create"}
      onClose={onClose}
    >
      <Field.Text name="name" label="Name" placeholder="Immigration handbook" required="Give it a name." />
    </FormDialog>
  );
}
