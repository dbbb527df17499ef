import {
  Bell,
  Bot,
  Briefcase,
  FolderTree,
  GitCompareArrows,
  Globe,
  Landmark,
  LayoutDashboard,
  Library,
  Scale,
  Settings,
  Ticket,
  type LucideIcon,
} from "lucide-react";
import type { ComponentType } from "react";
import { Link, useLocation } from "react-router";
import type { Permission } from "@/api/types";
import { useMe } from "@/features/accounts";
import { UnreadCount } from "@/features/notify";

interface Destination {
  label: string;
  to: string;
  /** The first segments of the paths that belong to it. */
  owns: string[];
  icon: LucideIcon;
  needs?: Permission;
  extra?: ComponentType;
}

const DESTINATIONS: Destination[] = [
  { label: "Dashboard", to: "/dashboard", owns: ["dashboard"], icon: LayoutDashboard },
  { label: "Changes", to: "/", owns: ["", "changes"], icon: GitCompareArrows },
  { label: "Tickets", to: "/tickets", owns: ["tickets"], icon: Ticket },
  { label: "Matters", to: "/matters", owns: ["matters", "documents", "reviews"], icon: Briefcase },
  { label: "Opinions", to: "/opinions", owns: ["opinions"], icon: Scale },
  { label: "Clients", to: "/clients", owns: ["clients"], icon: Landmark },
  { label: "Projects", to: "/projects", owns: ["projects"], icon: FolderTree },
  { label: "Sources", to: "/sources", owns: ["sources"], icon: Globe },
  { label: "Knowledge", to: "/knowledge", owns: ["knowledge"], icon: Library, needs: "knowledge:read" },
  { label: "Bots", to: "/chatbots", owns: ["chatbots", "chatflows"], icon: Bot, needs: "bots:write" },
  { label: "Notifications", to: "/notifications", owns: ["notifications"], icon: Bell, extra: UnreadCount },
  { label: "Settings", to: "/settings", owns: ["settings"], icon: Settings },
];

export function Navigation() {
  const { permissions } = useMe();
  const segment = useLocation().pathname.split("/")[1] ?? "";
  return (
    <nav aria-label="Main" className="flex flex-col gap-0.5">
      {DESTINATIONS.filter(({ needs }) => !needs || permissions.includes(needs)).map(
        ({ label, to, owns, icon: Icon, extra: Extra }) => (
          <Link
            key={to}
            to={to}
            aria-current={owns.includes(segment) ? "page" : undefined}
            className="flex h-10 items-center gap-2.5 rounded-md px-2.5 font-medium text-muted hover:bg-hover hover:text-ink aria-[current]:bg-hover aria-[current]:text-ink md:h-8"
          >
            <Icon />
            {label}
            {Extra && <Extra />}
          </Link>
        ),
      )}
    </nav>
  );
}
