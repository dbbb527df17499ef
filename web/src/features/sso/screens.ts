import type { Screens } from "@/app/screens";

export const sso: Screens = {
  open: [{ path: "sso/callback/:organisation", lazy: () => import("./callback-page") }],
  settings: [{ path: "sso", lazy: () => import("./settings-page") }],
};
