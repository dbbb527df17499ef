import { Check, ChevronsUpDown, LogOut, Monitor, Moon, Sun, UserRound } from "lucide-react";
import { useState } from "react";
import { useNavigate } from "react-router";
import { Menu, MenuItem, MenuSeparator } from "@/components/menu";
import { signOut, useMe } from "@/features/accounts/me";
import { useAction } from "@/lib/use-action";
import { OrganisationItems } from "./places";
import { applyTheme, savedTheme } from "./theme";

const THEMES = [
  { theme: "light", label: "Light", icon: Sun },
  { theme: "dark", label: "Dark", icon: Moon },
  { theme: "system", label: "Same as this device", icon: Monitor },
] as const;

export function AccountMenu() {
  const me = useMe();
  const navigate = useNavigate();
  const [current, setCurrent] = useState(savedTheme);
  const leave = useAction(signOut);
  const name = me.name || me.email;

  const trigger = (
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
  );
  return (
    <Menu trigger={trigger}>
      <OrganisationItems />
      {THEMES.map(({ theme, label, icon }) => (
        <MenuItem
          key={theme}
          icon={icon}
          onSelect={() => {
            applyTheme(theme);
            setCurrent(theme);
          }}
        >
          {label}
          {theme === current && <Check role="img" aria-label="(chosen)" className="ml-auto" />}
        </MenuItem>
      ))}
      <MenuSeparator />
      <MenuItem icon={UserRound} onSelect={() => void navigate("/settings/profile")}>
        Your profile
      </MenuItem>
      <MenuItem icon={LogOut} onSelect={() => leave.mutate()}>
        Sign out
      </MenuItem>
    </Menu>
  );
}
