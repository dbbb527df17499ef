import type { Screens } from "@/app/screens";
import { requireSession } from "./me";

export const accounts: Screens = {
  open: [
    { path: "setup", lazy: () => import("./setup-page") },
    { path: "login", lazy: () => import("./login-page") },
    { path: "invitation", lazy: () => import("./invitation-page") },
    { path: "forgot-password", lazy: () => import("./forgot-page") },
    { path: "reset-password", lazy: () => import("./reset-page") },
    { path: "two-step", loader: requireSession, lazy: () => import("./two-step/required-page") },
  ],
  settings: [
    { path: "profile", lazy: () => import("./profile-page") },
    { path: "security", lazy: () => import("./security-page") },
    { path: "wallets", lazy: () => import("@/features/wallets/settings-page") },
  ],
};
