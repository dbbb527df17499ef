import type { RouteObject } from "react-router";
import { Needs } from "@/app/error-screen";

export const botRoutes: RouteObject[] = [
  {
    element: <Needs permission="bots:write" />,
    children: ["chatbots", "chatflows"].flatMap((path) => [
      { path, lazy: () => import("./list-page") },
      {
        path: `${path}/:id`,
        lazy: () => import("./bot-layout"),
        children: [
          { index: true, lazy: () => import("./design-tab") },
          { path: "conversations", lazy: () => import("./conversations/list-tab") },
          { path: "conversations/:conversationId", lazy: () => import("./conversations/conversation-tab") },
          { path: "embed", lazy: () => import("./embed-tab") },
          { path: "versions", lazy: () => import("./versions-tab") },
        ],
      },
    ]),
  },
];
