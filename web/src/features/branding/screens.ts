import type { Screens } from "@/app/screens";

export const branding: Screens = {
  settings: [{ path: "organisation", lazy: () => import("./organisation-page") }],
};
