import { Plus } from "lucide-react";
import { useState } from "react";
import { Link } from "react-router";
import type { Schemas } from "@/api/types";
import { Badge } from "@/components/badge";
import { Button } from "@/components/button";
import { Rows } from "@/components/card";
import { Page } from "@/components/page";
import { NoMatch } from "@/components/paged-list";
import { SearchBox, Toolbar } from "@/components/search-box";
import { useUrlState } from "@/lib/url-state";
import { useAction } from "@/lib/use-action";
import { switchTo, useCan, useMe } from "../me";
import { WorkspaceDialog } from "./workspace-dialog";

export function Component() {
  const { workspaces } = useMe();
  const [q, setQ] = useUrlState("q");
  const [adding, setAdding] = useState(false);
  const shown = workspaces.filter(({ name }) => name.toLowerCase().includes(q.toLowerCase()));
  const add = useCan("workspaces:write") && (
    <Button variant="primary" icon={<Plus />} onClick={() => setAdding(true)}>
      New workspace
    </Button>
  );
  const about = (
    <p>
      Each has its own projects, sources and tickets. Owners and admins reach them all; members get their roles under{" "}
      <Link to="/settings/people" className="link">
        People
      </Link>
      .
    </p>
  );
  return (
    <Page title="Workspaces" about={about} actions={add}>
      <Toolbar>
        <SearchBox label="Search workspaces" value={q} onChange={setQ} />
      </Toolbar>
      {shown.length === 0 ? (
        <NoMatch search={q} />
      ) : (
        <Rows label="Workspaces">
          {shown.map((workspace) => (
            <WorkspaceRow key={workspace.id} workspace={workspace} />
          ))}
        </Rows>
      )}
      {adding && <WorkspaceDialog onClose={() => setAdding(false)} />}
    </Page>
  );
}

function WorkspaceRow({ workspace }: { workspace: Schemas["Named"] }) {
  const { id, name } = workspace;
  const here = useMe().workspace.id === id;
  const mayRename = useCan("workspaces:write") || here;
  const [renaming, setRenaming] = useState(false);
  const open = useAction(() => switchTo({ workspace_id: id }));
  return (
    <li className="flex items-center gap-2">
      <p className="min-w-0 flex-1 font-medium">{name}</p>
      {here ? (
        <Badge tone="accent">You are here</Badge>
      ) : (
        <Button size="small" aria-label={`Open ${name}`} busy={open.isPending} onClick={() => open.mutate()}>
          Open
        </Button>
      )}
      {mayRename && (
        <Button size="small" aria-label={`Rename ${name}`} onClick={() => setRenaming(true)}>
          Rename
        </Button>
      )}
      {renaming && <WorkspaceDialog workspace={workspace} onClose={() => setRenaming(false)} />}
    </li>
  );
}
