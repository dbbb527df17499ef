import { Check, LogOut, Monitor, Moon, Sun, UserRound } from "lucide-react";
import { useState, type ReactNode } from "react";
import { useNavigate } from "react-router";
import { Menu, MenuItem, MenuSeparator } from "@/components/menu";
import { applyTheme, savedTheme } from "@/lib/theme";
import { useAction } from "@/lib/use-action";
import { signOut } from "../me";
import { OrganisationItems } from "./places";

const THEMES = [
  { theme: "light", label: "Light", icon: Sun },
  { theme: "dark", label: "Dark", icon: Moon },
  { theme: "system", label: "Same as this device", icon: Monitor },
] as const;

export default function AccountChoices({ trigger }: { trigger: ReactNode }) {
  const navigate = useNavigate();
  const [current, setCurrent] = useState(savedTheme);
  const leave = useAction(signOut);

  return (
    <Menu trigger={trigger} defaultOpen>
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
