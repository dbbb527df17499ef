import { createBrowserRouter, Outlet, redirect, ScrollRestoration } from "react-router";
import { Loading } from "@/components/states";
import { requireSession } from "@/features/accounts/me";
import { accounts } from "@/features/accounts/screens";
import { apiKeys } from "@/features/api-keys/screens";
import { assistant } from "@/features/assistant/screens";
import { botRoutes } from "@/features/bots/routes";
import { branding } from "@/features/branding/screens";
import { drive } from "@/features/drive/screens";
import { imports } from "@/features/imports/screens";
import { knowledge } from "@/features/knowledge/screens";
import { matters } from "@/features/matters/screens";
import { notifications } from "@/features/notifications/screens";
import { people } from "@/features/people/screens";
import { records } from "@/features/records/screens";
import { reports } from "@/features/reports/screens";
import { reviews } from "@/features/reviews/screens";
import { search } from "@/features/search/screens";
import { sso } from "@/features/sso/screens";
import { tickets } from "@/features/tickets/screens";
import { ErrorScreen, Needs, NotFound } from "./error-screen";
import type { Screens } from "./screens";
import { Shell } from "./shell";

const FEATURES = [
  accounts,
  people,
  sso,
  branding,
  records,
  tickets,
  notifications,
  reports,
  imports,
  apiKeys,
  matters,
  reviews,
  search,
  drive,
  assistant,
  knowledge,
];
const screens = (place: keyof Screens) => FEATURES.flatMap((feature) => feature[place] ?? []);

/** Every screen loads on demand, from a module that exports `Component` and perhaps a `loader`. */
export const router = createBrowserRouter([
  {
    Component: Root,
    HydrateFallback: Loading,
    ErrorBoundary: ErrorScreen,
    children: [
      ...screens("open"),
      {
        loader: requireSession,
        shouldRevalidate: () => false,
        Component: Shell,
        children: [
          {
            ErrorBoundary: ErrorScreen,
            children: [
              { index: true, lazy: () => import("@/features/changes/feed-page") },
              { path: "changes", loader: () => redirect("/") },
              { path: "changes/:id", lazy: () => import("@/features/changes/change-page") },
              { path: "projects", lazy: () => import("@/features/projects/projects-page") },
              {
                path: "projects/:id",
                lazy: () => import("@/features/projects/project-layout"),
                children: [
                  { index: true, lazy: () => import("@/features/projects/tree-tab") },
                  { path: "facts", lazy: () => import("@/features/facts/project-facts-tab") },
                  { path: "changes", lazy: () => import("@/features/changes/project-changes-tab") },
                  { path: "ticket-rule", lazy: () => import("@/features/tickets/rule-tab") },
                ],
              },
              { path: "sources", lazy: () => import("@/features/sources/sources-page") },
              {
                element: <Needs permission="sources:write" />,
                children: [{ path: "sources/new", lazy: () => import("@/features/source-form/new-source-page") }],
              },
              {
                path: "sources/:id",
                lazy: () => import("@/features/sources/source-layout"),
                children: [
                  { index: true, lazy: () => import("@/features/sources/overview-tab") },
                  { path: "contents", lazy: () => import("@/features/units/contents-tab") },
                  { path: "entries", lazy: () => import("@/features/units/entries-tab") },
                  { path: "rows", lazy: () => import("@/features/units/rows-tab") },
                  { path: "checks", lazy: () => import("@/features/sources/checks-tab") },
                  { path: "revisions", lazy: () => import("@/features/sources/revisions-tab") },
                  { path: "documents", lazy: () => import("@/features/sources/documents-tab") },
                  {
                    element: <Needs permission="sources:write" />,
                    children: [{ path: "settings", lazy: () => import("@/features/source-form/settings-tab") }],
                  },
                ],
              },
              { path: "sources/:id/provisions/:citation", lazy: () => import("@/features/units/provision-page") },
              ...screens("signedIn"),
              ...botRoutes,
              {
                path: "settings",
                lazy: () => import("./settings-layout"),
                children: [
                  {
                    ErrorBoundary: ErrorScreen,
                    children: [
                      { index: true, loader: () => redirect("/settings/profile") },
                      { path: "model", lazy: () => import("@/features/settings/model-page") },
                      { path: "failed-work", lazy: () => import("@/features/settings/failed-work-page") },
                      ...screens("settings"),
                    ],
                  },
                ],
              },
              { path: "*", Component: NotFound },
            ],
          },
        ],
      },
    ],
  },
]);

function Root() {
  return (
    <>
      <Outlet />
      <ScrollRestoration />
    </>
  );
}
