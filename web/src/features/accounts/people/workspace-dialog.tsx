import { useNavigate } from "react-router";
import { answer, api, byId } from "@/api/client";
import type { Schemas } from "@/api/types";
import { fieldsOf } from "@/components/form/fields";
import { FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";

const Field = fieldsOf<{ name: string }>();

/** Adds a workspace, or renames the one that it is given. */
export function WorkspaceDialog({ workspace, onClose }: { workspace?: Schemas["Named"]; onClose: () => void }) {
  const navigate = useNavigate();
  const form = useApiForm({
    values: { name: workspace?.name ?? "" },
    submit: (body) =>
      workspace
        ? answer(api.PATCH("/workspaces/{id}", { ...byId(workspace.id), body }))
        : answer(api.POST("/workspaces", { body })),
    onDone: () => {
      onClose();
      return navigate("/settings/workspaces");
    },
  });
  const about = "It has its own projects, sources and tickets. Members see it only once they have a role in it.";
  return (
    <FormDialog
      form={form}
      title={workspace ? `Rename “${workspace.name}”` : "Add a workspace"}
      about={!workspace && about}
      submit={workspace ? "Rename" : "Add workspace"}
      onClose={onClose}
    >
      <Field.Text name="name" label="Name" placeholder="Tax practice" required="Give the workspace a name." />
    </FormDialog>
  );
}
