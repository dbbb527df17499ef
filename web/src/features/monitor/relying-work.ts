import { createContext, type ComponentType } from "react";

export interface Watched {
  kind: "source" | "jurisdiction" | "project";
  id: string;
}

/** Lists the work that relies on something. That is a higher feature's, so the app's shell supplies it. */
export const RelyingWork = createContext<{ List: ComponentType<Watched> } | null>(null);
