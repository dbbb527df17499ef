import { createElement } from "react";
import { Needs } from "@/app/error-screen";
import type { Screens } from "@/app/screens";

export const matters: Screens = {
  signedIn: [
    { path: "clients", lazy: () => import("../clients/clients-page") },
    { path: "matters", lazy: () => import("./matters-page") },
    {
      element: createElement(Needs, { permission: "matters:write" }),
      children: [
        { path: "matters/new", lazy: () => import("./form/new-matter-page") },
        { path: "matters/:id/edit", lazy: () => import("./form/edit-matter-page") },
      ],
    },
    {
      path: "matters/:id",
      lazy: () => import("./matter-layout"),
      children: [
        { index: true, lazy: () => import("./details-tab") },
        { path: "documents", lazy: () => import("../documents/documents-tab") },
        { path: "reviews", lazy: () => import("../reviews/reviews-tab") },
        { path: "opinions", lazy: () => import("./opinions-tab") },
        { path: "tickets", lazy: () => import("./tickets-tab") },
        { path: "activity", lazy: () => import("./activity-tab") },
      ],
    },
    { path: "documents/:id", lazy: () => import("../documents/viewer/document-page") },
    { path: "opinions", lazy: () => import("../opinions/opinions-page") },
    { path: "opinions/:id", lazy: () => import("../opinions/opinion-page") },
  ],
  settings: [
    { path: "catalogue", lazy: () => import("../catalogue/catalogue-page") },
    { path: "opinion-templates", lazy: () => import("../opinions/templates-page") },
  ],
};
