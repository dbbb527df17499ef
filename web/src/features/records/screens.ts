import type { Screens } from "@/app/screens";

export const records: Screens = {
  open: [{ path: "deleted/:id", lazy: () => import("./deleted-page") }],
  settings: [
    { path: "audit", lazy: () => import("./audit-page") },
    { path: "trash", lazy: () => import("./trash-page") },
    { path: "data", lazy: () => import("./data-page") },
  ],
};
