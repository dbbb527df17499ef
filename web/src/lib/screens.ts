import type { RouteObject } from "react-router";

/** A feature's routes, by where they appear. Each loads on demand, from a module that exports `Component`. */
export interface Screens {
  /** Without a session, and outside the shell. */
  open?: RouteObject[];
  signedIn?: RouteObject[];
  /** Under `/projects/:id`. */
  project?: RouteObject[];
  /** Under `/settings`. */
  settings?: RouteObject[];
}
