import type { Screens } from "@/app/screens";

export const people: Screens = {
  settings: [
    {
      path: "people",
      lazy: () => import("./people-layout"),
      children: [
        { index: true, lazy: () => import("./members-tab") },
        { path: "invitations", lazy: () => import("./invitations-tab") },
      ],
    },
    { path: "workspaces", lazy: () => import("./workspaces-page") },
  ],
};
