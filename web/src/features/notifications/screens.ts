import type { Screens } from "@/app/screens";

export const notifications: Screens = {
  open: [{ path: "unsubscribe", lazy: () => import("./unsubscribe-page") }],
  signedIn: [{ path: "notifications", lazy: () => import("./notifications-page") }],
  settings: [
    { path: "notifications", lazy: () => import("./subscriptions-page") },
    { path: "integrations", lazy: () => import("../integrations/integrations-page") },
    { path: "integrations/:id", lazy: () => import("../integrations/integration-page") },
  ],
};
