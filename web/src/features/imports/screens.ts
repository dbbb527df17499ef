import type { Screens } from "@/app/screens";

export const imports: Screens = {
  signedIn: [
    { path: "sources/import", lazy: () => import("./new-import-page") },
    { path: "sources/import/:id", lazy: () => import("./import-page") },
  ],
};
