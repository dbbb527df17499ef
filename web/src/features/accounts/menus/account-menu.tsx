import { ChevronsUpDown } from "lucide-react";
import { lazy } from "react";
import { LateMenu } from "@/components/late-menu";
import { useMe } from "../me";

const Choices = lazy(() => import("./account-choices"));

export function AccountMenu() {
  const me = useMe();
  const name = me.name || me.email;
  return (
    <LateMenu menu={Choices}>
      <button type="button" className="flex items-center gap-2.5 rounded-md p-2 text-left hover:bg-hover">
        <span
          aria-hidden
          className="grid size-8 shrink-0 place-items-center rounded-full bg-accent font-semibold text-on-accent uppercase"
        >
          {name.charAt(0)}
        </span>
        <span className="min-w-0 flex-1">
          <span className="sr-only">Account: </span>
          <span className="block truncate font-medium">{name}</span>
          <span className="block truncate text-xs text-muted">{me.organisation.name}</span>
        </span>
        <ChevronsUpDown className="text-muted" />
      </button>
    </LateMenu>
  );
}
