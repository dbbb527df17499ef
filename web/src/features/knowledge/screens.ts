import type { Screens } from "@/app/screens";

export const knowledge: Screens = {
  signedIn: [
    { path: "knowledge", lazy: () => import("./bases-page") },
    {
      path: "knowledge/:id",
      lazy: () => import("./base-layout"),
      children: [
        { index: true, lazy: () => import("./feeds/feeds-tab") },
        { path: "retrieval", lazy: () => import("./retrieval-tab") },
        { path: "try", lazy: () => import("./try-tab") },
        { path: "versions", lazy: () => import("./versions-tab") },
      ],
    },
  ],
};
