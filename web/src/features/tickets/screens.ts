import type { Screens } from "@/app/screens";

export const tickets: Screens = {
  open: [{ path: "guest", lazy: () => import("../guest/guest-page") }],
  signedIn: [
    { path: "tickets", lazy: () => import("./tickets-page") },
    { path: "tickets/:id", lazy: () => import("./ticket-page") },
  ],
};
