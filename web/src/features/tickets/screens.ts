import type { Screens } from "@/lib/screens";

export const ticketsScreens: Screens = {
  signedIn: [{ path: "tickets", lazy: () => import("./tickets-page") }],
  project: [{ path: "ticket-rule", lazy: () => import("./rule-tab") }],
};
