import type { Screens } from "@/app/screens";

export const accounts: Screens = {
  open: [
    { path: "setup", lazy: () => import("./setup-page") },
    { path: "login", lazy: () => import("./login-page") },
  ],
};
