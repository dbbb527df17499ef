import type { Screens } from "@/app/screens";

export const reviews: Screens = {
  open: [{ path: "portal", lazy: () => import("../portal/portal-page") }],
  signedIn: [
    {
      path: "reviews/:id",
      lazy: () => import("./review-layout"),
      children: [
        { index: true, lazy: () => import("./workspace/workspace-tab") },
        { path: "mappings", lazy: () => import("./mappings-tab") },
        { path: "checks", lazy: () => import("./checks-tab") },
        { path: "requests", lazy: () => import("./requests-tab") },
        { path: "notes", lazy: () => import("./notes-tab") },
      ],
    },
  ],
  settings: [
    { path: "review-templates", lazy: () => import("./templates/templates-page") },
    { path: "review-templates/:id", lazy: () => import("./templates/template-page") },
  ],
};
