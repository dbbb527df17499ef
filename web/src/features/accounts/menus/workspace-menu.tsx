import { ChevronsUpDown, Layers } from "lucide-react";
import { lazy } from "react";
import { LateMenu } from "@/components/late-menu";
import { useMe } from "../me";

const Choices = lazy(() => import("./places"));

/** Absent until there are two to choose from. */
export function WorkspaceMenu() {
  const { workspace, workspaces } = useMe();
  if (workspaces.length < 2) return null;
  return (
    <LateMenu menu={Choices}>
      <button
        type="button"
        className="mt-1 flex h-9 items-center gap-2.5 rounded-md border bg-surface px-2.5 text-left font-medium shadow-xs hover:bg-hover"
      >
        <Layers className="text-muted" />
        <span className="sr-only">Workspace: </span>
        <span className="min-w-0 flex-1 truncate">{workspace.name}</span>
        <ChevronsUpDown className="text-muted" />
      </button>
    </LateMenu>
  );
}
