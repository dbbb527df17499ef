import { Page } from "@/components/page";
import { useUrlState } from "@/lib/url-state";
import { AddSourceButton } from "../add-source-button";
import { DiscoverButton } from "../discovery/discover-button";
import { ImportButton } from "../imports/buttons";
import { ProjectFilter } from "../project-filter";
import { SourceList } from "./source-list";

export function Component() {
  const [project, setProject] = useUrlState("project");
  return (
    <Page
      title="Sources"
      about="Every page and file that is being watched."
      actions={
        <>
          <ImportButton projectId={project} />
          <DiscoverButton projectId={project} />
          <AddSourceButton projectId={project} />
        </>
      }
    >
      <SourceList projectId={project || undefined} filters={<ProjectFilter value={project} onChange={setProject} />} />
    </Page>
  );
}
