import { AtSign, Bell, BellOff, BellRing, CalendarDays, Sunrise, type LucideIcon } from "lucide-react";
import { answer, api, byId } from "@/api/client";
import type { Schemas } from "@/api/types";
import { useAction } from "@/lib/use-action";

export type Subscription = Schemas["Subscription"];
type Choice = Subscription["choice"];

export const CHOICES: Record<Choice, { label: string; about: string; icon: LucideIcon }> = {
  at_once: { label: "At once", about: "An email for each change, failing source and reply.", icon: BellRing },
  daily: {
    label: "Daily digest",
    about: "Changes, failing sources and replies in one email each morning.",
    icon: Sunrise,
  },
  weekly: { label: "Weekly digest", about: "The same, in one email each Monday morning.", icon: CalendarDays },
  in_app: { label: "In the app only", about: "Everything shows in the app, and no email is sent.", icon: Bell },
  involved: {
    label: "Only my tickets",
    about: "No changes. An email for your mentions, assignments, replies and due dates.",
    icon: AtSign,
  },
  off: {
    label: "Off",
    about: "No changes and no email. What concerns your tickets still shows in the app.",
    icon: BellOff,
  },
};

export const ALL_CHOICES = Object.keys(CHOICES) as Choice[];

export const useChoose = (projectId: string) =>
  useAction(
    (choice: Choice) => answer(api.PUT("/subscriptions/{id}", { ...byId(projectId), body: { choice } })),
    "Your choice is saved.",
  );
