import { useInfiniteQuery, useQuery } from "@tanstack/react-query";
import { FolderTree, Globe, ShieldCheck } from "lucide-react";
import { Link } from "react-router";
import { itemsOf } from "@/api/paging";
import { Button } from "@/components/button";
import { Empty, Loaded } from "@/components/states";
import { AddSourceButton } from "../add-source-button";
import { NewProjectButton } from "../new-project-button";
import { allProjectsQuery } from "../project-queries";
import { sourcesQuery } from "../source-queries";

/** An empty feed is where a newcomer lands, so it offers whichever step comes next. */
export function NoChanges({ projectId }: { projectId?: string }) {
  const projects = useQuery(allProjectsQuery);
  const sources = useInfiniteQuery(sourcesQuery({ project_id: projectId }));

  if (projects.data?.length === 0) {
    return (
      <Empty
        icon={FolderTree}
        title="Start with a project"
        action={<NewProjectButton label="Create your first project" />}
      >
        Say what you want to know, then add the pages that you rely on. When a fact on one of them changes, it appears
        here with its proof.
      </Empty>
    );
  }
  const seeSources = (
    <Button asChild>
      <Link to={projectId ? `/projects/${projectId}` : "/sources"}>See the sources</Link>
    </Button>
  );
  return (
    <Loaded query={sources}>
      {(data) =>
        itemsOf(data).length === 0 ? (
          <Empty
            icon={Globe}
            title="Nothing is being watched yet"
            action={<AddSourceButton projectId={projectId} label="Add the first source" />}
          >
            Paste the address of a page or a PDF, or upload a file.
          </Empty>
        ) : (
          <Empty icon={ShieldCheck} title="No changes so far" action={seeSources}>
            When a fact or the wording of a source changes, it appears here.
          </Empty>
        )
      }
    </Loaded>
  );
}
