import type { Screens } from "@/lib/screens";

export const notifyScreens: Screens = {
  open: [{ path: "unsubscribe", lazy: () => import("./notifications/unsubscribe-page") }],
  signedIn: [{ path: "notifications", lazy: () => import("./notifications/notifications-page") }],
  settings: [
    { path: "notifications", lazy: () => import("./notifications/subscriptions-page") },
    { path: "undelivered-mail", lazy: () => import("./notifications/undelivered-page") },
    { path: "integrations", lazy: () => import("./integrations/integrations-page") },
    { path: "integrations/:id", lazy: () => import("./integrations/integration-page") },
  ],
};
