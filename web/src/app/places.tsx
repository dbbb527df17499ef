import { Building2, Check, ChevronsUpDown, Layers, type LucideIcon } from "lucide-react";
import type { Schemas } from "@/api/types";
import { Menu, MenuItem, MenuSeparator } from "@/components/menu";
import { switchTo, useMe } from "@/features/accounts/me";
import { useAction } from "@/lib/use-action";

interface Props {
  icon: LucideIcon;
  places: Schemas["Named"][];
  current: string;
  as: keyof Schemas["Destination"];
}

function Places({ icon, places, current, as }: Props) {
  const go = useAction((id: string) => switchTo({ [as]: id }));
  return (
    <div className="max-h-72 max-w-72 overflow-y-auto">
      {places.map(({ id, name }) => (
        <MenuItem key={id} icon={icon} onSelect={() => id !== current && go.mutate(id)}>
          <span className="truncate">{name}</span>
          {id === current && <Check role="img" aria-label="(you are here)" className="ml-auto" />}
        </MenuItem>
      ))}
    </div>
  );
}

/** Absent until there are two to choose from. */
export function WorkspaceMenu() {
  const { workspace, workspaces } = useMe();
  if (workspaces.length < 2) return null;
  const trigger = (
    <button
      type="button"
      className="mt-1 flex h-9 items-center gap-2.5 rounded-md border bg-surface px-2.5 text-left font-medium shadow-xs hover:bg-hover"
    >
      <Layers className="text-muted" />
      <span className="sr-only">Workspace: </span>
      <span className="min-w-0 flex-1 truncate">{workspace.name}</span>
      <ChevronsUpDown className="text-muted" />
    </button>
  );
  return (
    <Menu trigger={trigger}>
      <Places icon={Layers} places={workspaces} current={workspace.id} as="workspace_id" />
    </Menu>
  );
}

/** The top of the account menu, for someone who belongs to more than one. */
export function OrganisationItems() {
  const { organisation, organisations } = useMe();
  if (organisations.length < 2) return null;
  return (
    <>
      <Places icon={Building2} places={organisations} current={organisation.id} as="organisation_id" />
      <MenuSeparator />
    </>
  );
}
