import { useQuery } from "@tanstack/react-query";
import { FolderTree } from "lucide-react";
import type { ComponentType } from "react";
import type { Project } from "@/api/types";
import { Empty, Loaded } from "@/components/states";
import { useUrlState } from "@/lib/url-state";
import { NewProjectButton } from "./new-project-button";
import { allProjectsQuery } from "./project-queries";

/** Shows a form that needs a project, or says `why` and offers to create the first. */
export function WithProjects({ why, form: Form }: { why: string; form: ComponentType<{ projects: Project[] }> }) {
  const projects = useQuery(allProjectsQuery);
  const [, setProject] = useUrlState("project");
  const noProject = (
    <Empty
      icon={FolderTree}
      title="First, a project"
      action={<NewProjectButton label="Create a project" onCreated={setProject} />}
    >
      {why}
    </Empty>
  );
  return <Loaded query={projects}>{(all) => (all.length > 0 ? <Form projects={all} /> : noProject)}</Loaded>;
}
