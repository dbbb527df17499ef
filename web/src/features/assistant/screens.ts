import type { Screens } from "@/app/screens";

export const assistant: Screens = {
  signedIn: [
    { path: "cited/revisions/:id", lazy: () => import("./cited/revision-page") },
    { path: "cited/knowledge/:baseId/:key", lazy: () => import("./cited/knowledge-page") },
  ],
};
