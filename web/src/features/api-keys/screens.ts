import type { Screens } from "@/app/screens";

export const apiKeys: Screens = {
  open: [{ path: "reference", lazy: () => import("./reference/reference-page") }],
  settings: [{ path: "api-keys", lazy: () => import("./keys-page") }],
};
