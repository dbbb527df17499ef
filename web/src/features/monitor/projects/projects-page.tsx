import { useInfiniteQuery } from "@tanstack/react-query";
import { Bell, BellOff, FolderTree, Pause } from "lucide-react";
import { Link } from "react-router";
import { Badge } from "@/components/badge";
import { Rows } from "@/components/card";
import { Page } from "@/components/page";
import { PagedList } from "@/components/paged-list";
import { SearchBox, Toolbar } from "@/components/search-box";
import { Empty } from "@/components/states";
import { useUrlState } from "@/lib/url-state";
import { NewProjectButton } from "../new-project-button";
import { projectsQuery } from "../project-queries";

export function Component() {
  const [q, setQ] = useUrlState("q");
  const projects = useInfiniteQuery(projectsQuery(q));
  const empty = (
    <Empty icon={FolderTree} title="No projects yet" action={<NewProjectButton label="Create your first project" />}>
      A project is one subject that you follow, such as visa fees or data protection, with the sources that govern it.
    </Empty>
  );
  return (
    <Page title="Projects" about="The subjects that your team follows." actions={<NewProjectButton />}>
      <Toolbar>
        <SearchBox label="Search projects" value={q} onChange={setQ} />
      </Toolbar>
      <PagedList query={projects} search={q} empty={empty}>
        {(items) => (
          <Rows label="Projects">
            {items.map(({ id, name, prompt, paused, watching, unwatched }) => (
              <li key={id} className="flex items-center gap-3">
                <span className="rounded-lg bg-accent-soft p-2 text-accent">
                  <FolderTree />
                </span>
                <div className="min-w-0 flex-1">
                  <Link to={`/projects/${id}`} className="stretched font-medium">
                    {name}
                  </Link>
                  <p className="truncate text-muted">{prompt}</p>
                </div>
                <div className="flex flex-col items-end gap-1 sm:flex-row sm:gap-2">
                  {paused && (
                    <Badge tone="warn" icon={Pause}>
                      Paused
                    </Badge>
                  )}
                  {watching && <Badge icon={Bell}>Watching</Badge>}
                  {unwatched && (
                    <Badge tone="warn" icon={BellOff}>
                      Nobody watches
                    </Badge>
                  )}
                </div>
              </li>
            ))}
          </Rows>
        )}
      </PagedList>
    </Page>
  );
}
