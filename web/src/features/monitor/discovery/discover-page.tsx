import { useQuery } from "@tanstack/react-query";
import { answer, api, byId } from "@/api/client";
import { cancelJob, isRunning, whileRunning } from "@/api/jobs";
import type { Project } from "@/api/types";
import { Button } from "@/components/button";
import { Card } from "@/components/card";
import { fieldsOf } from "@/components/form/fields";
import { FieldRow, Form, FormSection, Submit } from "@/components/form/form";
import { useApiForm } from "@/components/form/use-api-form";
import { Notice } from "@/components/notice";
import { Page } from "@/components/page";
import { Loaded, Loading } from "@/components/states";
import { useUrlState } from "@/lib/url-state";
import { useAction } from "@/lib/use-action";
import { JurisdictionField, ProjectField } from "../source-form/place-fields";
import { WithProjects } from "../with-projects";
import { Candidates } from "./candidates";

const Field = fieldsOf<{ url: string; project_id: string; jurisdiction_id: string }>();

export function Component() {
  const [id] = useUrlState("search");
  return (
    <Page title="Find what to watch" crumbs={[{ label: "Sources", to: "/sources" }]}>
      <WithProjects why="What is found is ordered by a project’s prompt, and added to it." form={SiteForm} />
      {id && <Search key={id} id={id} />}
    </Page>
  );
}

function SiteForm({ projects }: { projects: Project[] }) {
  const [projectId] = useUrlState("project");
  const [jurisdictionId] = useUrlState("jurisdiction");
  const [, setSearch] = useUrlState("search");
  const project = projects.length === 1 ? projects[0] : projects.find(({ id }) => id === projectId);
  const form = useApiForm({
    values: { url: "", project_id: project?.id ?? "", jurisdiction_id: jurisdictionId },
    submit: (values) =>
      answer(api.POST("/discoveries", { body: { ...values, jurisdiction_id: values.jurisdiction_id || null } })),
    onDone: ({ id }) => setSearch(id),
  });
  return (
    <Form form={form}>
      <FormSection
        title="Site"
        about="Its feeds, its sitemaps and the pages up to two clicks away are read, one at a time: at most 60, in 3 minutes."
      >
        <Field.Text
          name="url"
          label="Home page"
          type="url"
          placeholder="Paste a regulator’s address, such as https://www.example.gov"
          required="Paste the address of the site."
          autoFocus
        />
        <FieldRow>
          <ProjectField projects={projects} given={project} />
          <JurisdictionField />
        </FieldRow>
        <Submit form={form} label="Search the site" />
      </FormSection>
    </Form>
  );
}

function Search({ id }: { id: string }) {
  const search = useQuery({
    queryKey: ["discoveries", id],
    queryFn: () => answer(api.GET("/discoveries/{id}", byId(id))),
    refetchInterval: whileRunning,
  });
  const cancel = useAction(() => cancelJob(id));
  return (
    <Loaded query={search}>
      {(job) =>
        job.result ? (
          <Candidates id={id} found={job.result} />
        ) : isRunning(job) ? (
          <Card className="flex flex-col items-center pb-6">
            <Loading>{job.progress ?? "Waiting to start…"}</Loading>
            <Button busy={cancel.isPending} onClick={() => cancel.mutate()}>
              Cancel
            </Button>
          </Card>
        ) : job.error ? (
          <Notice tone="bad" title="This site could not be read">
            {job.error}
          </Notice>
        ) : (
          <Notice>The search was cancelled.</Notice>
        )
      }
    </Loaded>
  );
}
