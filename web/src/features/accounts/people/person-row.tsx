import type { ReactNode } from "react";
import { useMe } from "../me";
import { describeRights, type Rights } from "./roles";

interface Props {
  name: string;
  badges: ReactNode;
  about: ReactNode;
  rights: Rights;
  menu: ReactNode;
}

/** A member or an invited person, in a list. */
export function PersonRow({ name, badges, about, rights, menu }: Props) {
  const { workspaces } = useMe();
  return (
    <li className="flex items-center gap-2">
      <div className="flex min-w-0 flex-1 flex-wrap items-center gap-x-4">
        <div className="min-w-0 flex-1 basis-64">
          <p className="flex flex-wrap items-center gap-x-2 gap-y-1 font-medium">
            <span dir="auto" className="min-w-0">
              {name}
            </span>
            {badges}
          </p>
          <p className="text-muted">{about}</p>
        </div>
        <p className="sm:max-w-72 sm:text-right">{describeRights(rights, workspaces)}</p>
      </div>
      <div className="w-8 shrink-0">{menu}</div>
    </li>
  );
}
