import { UserCog } from "lucide-react";
import { useState } from "react";
import { useWatch } from "react-hook-form";
import { toast } from "sonner";
import { answer, api, byId } from "@/api/client";
import type { Member } from "@/api/types";
import { fieldsOf } from "@/components/form/fields";
import { ConfirmDialog, FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import { MenuItem, MoreMenu } from "@/components/menu";
import { useCan, useMe } from "../me";
import { actionsOn, type MemberAction } from "./member-actions";
import { ROLE_OR_NONE, RoleFields, useRoleValues } from "./role-fields";
import { ROLES, type WorkspaceRole } from "./roles";

export function MemberMenu({ member }: { member: Member }) {
  const me = useMe();
  const administers = useCan("members:write") && (member.role !== "owner" || me.role === "owner");
  const manages = useCan("workspace:manage") && member.role === "member";
  const [dialog, setDialog] = useState<"role" | MemberAction>();
  const close = () => setDialog(undefined);
  const setsRole = member.status === "active" && (administers || manages);
  const actions = administers ? actionsOn(member, me) : [];
  const ChangeRole = administers ? RoleDialog : RoleHereDialog;
  return (
    <>
      {(setsRole || actions.length > 0) && (
        <MoreMenu label={`More for ${member.name}`}>
          {setsRole && (
            <MenuItem icon={UserCog} onSelect={() => setDialog("role")}>
              Change role
            </MenuItem>
          )}
          {actions.map((action) => (
            <MenuItem key={action.label} icon={action.icon} danger={action.danger} onSelect={() => setDialog(action)}>
              {action.label}
            </MenuItem>
          ))}
        </MoreMenu>
      )}
      {dialog === "role" && <ChangeRole member={member} onClose={close} />}
      {typeof dialog === "object" && (
        <ConfirmDialog
          title={`${dialog.label}?`}
          about={dialog.about}
          submit={dialog.label}
          danger={dialog.danger}
          onConfirm={() => dialog.run().then(() => toast.success("Done."))}
          onClose={close}
        />
      )}
    </>
  );
}

interface Props {
  member: Member;
  onClose: () => void;
}

const frame = ({ member, onClose }: Props) => ({
  title: `Role of ${member.name}`,
  about: "A change takes effect at once.",
  submit: "Save role",
  onClose,
});

function RoleDialog(props: Props) {
  const { valuesOf, bodyOf } = useRoleValues();
  const form = useApiForm({
    values: valuesOf(props.member),
    submit: (values) => answer(api.PATCH("/members/{id}", { ...byId(props.member.id), body: bodyOf(values) })),
    onDone: props.onClose,
  });
  return (
    <FormDialog form={form} {...frame(props)}>
      <RoleFields />
    </FormDialog>
  );
}

const Field = fieldsOf<{ role: string }>();
const ROLE_HERE = "/workspaces/{id}/members/{user_id}";

/** For a manager, whose say ends with the workspace that they are in. */
function RoleHereDialog(props: Props) {
  const { workspace, workspaces } = useMe();
  const params = { path: { id: workspace.id, user_id: props.member.id } };
  const values: { role: WorkspaceRole | "" } = { role: props.member.workspace_role ?? "" };
  const form = useApiForm({
    values,
    submit: ({ role }) =>
      answer(role ? api.PUT(ROLE_HERE, { params, body: { role } }) : api.DELETE(ROLE_HERE, { params })),
    onDone: props.onClose,
  });
  const role = useWatch({ control: form.fields.control, name: "role" });
  const label = workspaces.length > 1 ? `Role in ${workspace.name}` : "Role";
  return (
    <FormDialog form={form} {...frame(props)}>
      <Field.Select name="role" label={label} options={ROLE_OR_NONE} hint={role && ROLES[role].may} />
    </FormDialog>
  );
}
