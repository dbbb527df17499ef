import type { Screens } from "@/app/screens";

export const notifications: Screens = {
  signedIn: [{ path: "notifications", lazy: () => import("./notifications-page") }],
};
