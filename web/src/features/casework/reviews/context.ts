import { createContext, use } from "react";
import { useCan } from "@/features/accounts";
import type { Workspace } from "./queries";

export const WorkspaceContext = createContext<Workspace | null>(null);

/** The review on screen, and what this person may still do to it. */
export function useWorkspace() {
  const workspace = use(WorkspaceContext);
  const [isEditor, isContributor] = [useCan("matters:write"), useCan("documents:write")];
  if (!workspace) throw new Error("This belongs inside a review's layout.");
  const locked = Boolean(workspace.review.determination);
  return { ...workspace, locked, canJudge: isEditor && !locked, canClip: isContributor && !locked };
}
