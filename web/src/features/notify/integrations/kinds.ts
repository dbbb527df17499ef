import { Hash, MessagesSquare, Webhook, type LucideIcon } from "lucide-react";
import type { Schemas } from "@/api/types";

export type Integration = Schemas["Integration"];
export type Delivery = Schemas["Delivery"];

export const KINDS: Record<Integration["kind"], { label: string; icon: LucideIcon; help: string }> = {
  slack: {
    label: "Slack",
    icon: Hash,
    help: "In Slack, add an app with Incoming Webhooks, choose the channel, and copy its webhook URL.",
  },
  teams: {
    label: "Microsoft Teams",
    icon: MessagesSquare,
    help: "In the channel’s Workflows, choose “Send webhook alerts to a channel”, and copy its address.",
  },
  webhook: {
    label: "Signed webhook",
    icon: Webhook,
    help: "Your own system’s address. It gets JSON, signed by the Standard Webhooks scheme.",
  },
};

export const EVENTS: Record<Schemas["IntegrationEvent"], string> = {
  "revision.changed": "Changes",
  "source.failing": "Failing sources",
  "source.recovered": "Recovered sources",
  "ticket.created": "New tickets",
  "ticket.assigned": "Assignments",
  "ticket.commented": "Shared comments",
  "ticket.due": "Nearing due dates",
  "ticket.resolved": "Resolved tickets",
  "ticket.reopened": "Reopened tickets",
};
