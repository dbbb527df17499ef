import type { Screens } from "@/lib/screens";

export const retentionScreens: Screens = {
  open: [{ path: "deleted/:id", lazy: () => import("./deleted-page") }],
  settings: [
    { path: "audit", lazy: () => import("./audit-page") },
    { path: "trash", lazy: () => import("./trash-page") },
    { path: "data", lazy: () => import("./data-page") },
  ],
};
