import { useWatch } from "react-hook-form";
import { ApiError } from "@/api/error";
import { FieldGroup } from "@/components/form/field";
import { fieldsOf } from "@/components/form/fields";
import { useMe } from "../me";
import { roleOptions, ROLES, WORKSPACE_ROLES, type Rights, type RoleName, type WorkspaceRole } from "./roles";

interface RoleValues {
  role: RoleName;
  workspaces: Record<string, WorkspaceRole | "">;
}
const Field = fieldsOf<RoleValues>();

/** An id can be all digits, which the form would take for a place in a list. */
const slot = (id: string) => `w${id}`;

export const ROLE_OR_NONE = [{ value: "", label: "No access" }, ...roleOptions(WORKSPACE_ROLES)];

/** Between rights as the API has them and the values of {@link RoleFields}. */
export function useRoleValues() {
  const { workspace, workspaces: all } = useMe();
  function valuesOf({ role, workspaces }: Rights): RoleValues {
    return {
      role: role === "member" && all.length === 1 ? (workspaces[workspace.id] ?? "editor") : role,
      workspaces: Object.fromEntries(all.map(({ id }) => [slot(id), workspaces[id] ?? ""])),
    };
  }
  function bodyOf({ role, workspaces }: RoleValues) {
    if (role !== "member") return { role };
    const held = all.flatMap(({ id }) => {
      const there = workspaces[slot(id)];
      return there ? [[id, there] as const] : [];
    });
    if (held.length === 0) throw ApiError.about("workspaces", "Give them a role in at least one workspace.");
    return { role, workspaces: Object.fromEntries(held) };
  }
  return { valuesOf, bodyOf };
}

/** One menu of roles; and once there are two workspaces, one more for each. */
export function RoleFields() {
  const me = useMe();
  const role = useWatch<RoleValues, "role">({ name: "role" });
  const above: RoleName[] = me.role === "owner" ? ["owner", "admin"] : ["admin"];
  const below: RoleName[] = me.workspaces.length > 1 ? ["member"] : WORKSPACE_ROLES;
  return (
    <>
      <Field.Select name="role" label="Role" options={roleOptions([...above, ...below])} hint={ROLES[role].may} />
      {role === "member" && (
        <FieldGroup name="workspaces" label="Workspaces">
          <div className="grid gap-3 rounded-lg border bg-sunken/50 p-3 sm:grid-cols-2">
            {me.workspaces.map(({ id, name }) => (
              <Field.Select key={id} name={`workspaces.${slot(id)}`} label={name} options={ROLE_OR_NONE} />
            ))}
          </div>
        </FieldGroup>
      )}
    </>
  );
}
