import { CircleCheck, CircleDot, CircleEllipsis, CirclePause, Lock } from "lucide-react";
import { Badge, type Mark } from "@/components/badge";
import type { Matter } from "./queries";

export const MATTER_STATUSES: Record<Matter["status"], Mark> = {
  open: { label: "Open", icon: CircleDot, tone: "accent" },
  in_progress: { label: "In progress", icon: CircleEllipsis, tone: "warn" },
  on_hold: { label: "On hold", icon: CirclePause, tone: "neutral" },
  closed: { label: "Closed", icon: CircleCheck, tone: "good" },
};

export function Restricted({ matter }: { matter: Matter }) {
  return matter.restricted_to.length > 0 && <Badge icon={Lock}>Restricted</Badge>;
}

export function MatterName({ matter: { reference, title } }: { matter: Matter }) {
  return (
    <>
      <span className="mr-1 font-normal text-muted tabular-nums">{reference}</span> <bdi>{title}</bdi>
    </>
  );
}

export const clientAndType = ({ client_name, type_name }: Matter) =>
  [client_name, type_name].filter(Boolean).join(" · ");
