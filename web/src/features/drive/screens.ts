import type { Screens } from "@/app/screens";

export const drive: Screens = {
  signedIn: [{ path: "drive/callback", lazy: () => import("./callback-page") }],
  settings: [{ path: "drive", lazy: () => import("./settings-page") }],
};
