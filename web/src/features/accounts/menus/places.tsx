import { Building2, Check, Layers, type LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import type { Schemas } from "@/api/types";
import { Menu, MenuItem, MenuSeparator } from "@/components/menu";
import { useAction } from "@/lib/use-action";
import { switchTo, useMe } from "../me";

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

export default function WorkspaceChoices({ trigger }: { trigger: ReactNode }) {
  const { workspace, workspaces } = useMe();
  return (
    <Menu trigger={trigger} defaultOpen>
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
