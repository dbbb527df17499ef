import { Pencil } from "lucide-react";
import { useState, type ComponentType } from "react";
import { Outlet, useNavigate } from "react-router";
import { answer, api, byId } from "@/api/client";
import type { Project } from "@/api/types";
import { Button } from "@/components/button";
import { MoreMenu, PauseAndDelete } from "@/components/menu";
import { Notice } from "@/components/notice";
import { Page, Tabs } from "@/components/page";
import { useCan } from "@/features/accounts";
import { useAction } from "@/lib/use-action";
import { DeleteWatchedDialog } from "../delete-watched";
import ProjectDialog from "../project-dialog";
import { useProject } from "../project-queries";

export function ProjectLayout({ subscription: Subscription }: { subscription: ComponentType<{ project: Project }> }) {
  const project = useProject();
  const canEdit = useCan("projects:write");
  const home = `/projects/${project.id}`;
  const actions = (
    <>
      <Subscription project={project} />
      {canEdit && <ProjectActions project={project} />}
    </>
  );
  return (
    <Page
      key={project.id}
      title={project.name}
      crumbs={[{ label: "Projects", to: "/projects" }]}
      about={<p className="line-clamp-2">{project.prompt}</p>}
      actions={actions}
    >
      {project.paused && <Notice tone="warn">This project is paused. None of its sources is being checked.</Notice>}
      {project.unwatched && (
        <Notice tone="warn" title="Nobody watches this project">
          Its news goes to the workspace’s managers until someone chooses, under Notify, to be told of its changes.
        </Notice>
      )}
      <Tabs
        label="Project"
        tabs={[
          { label: "Sources", to: home },
          { label: "Facts", to: `${home}/facts` },
          { label: "Changes", to: `${home}/changes` },
          { label: "Ticket rule", to: `${home}/ticket-rule` },
        ]}
      />
      <Outlet />
    </Page>
  );
}

function ProjectActions({ project }: { project: Project }) {
  const { id, name, paused } = project;
  const navigate = useNavigate();
  const [dialog, setDialog] = useState<"edit" | "delete">();
  const close = () => setDialog(undefined);
  const pause = useAction(() => answer(api.PATCH("/projects/{id}", { ...byId(id), body: { paused: !paused } })));

  async function remove() {
    await answer(api.DELETE("/projects/{id}", byId(id)));
    await navigate("/projects", { replace: true });
  }

  return (
    <>
      <Button icon={<Pencil />} onClick={() => setDialog("edit")}>
        Edit
      </Button>
      <MoreMenu label="More for this project">
        <PauseAndDelete
          kind="project"
          paused={paused}
          onToggle={() => pause.mutate()}
          onDelete={() => setDialog("delete")}
        />
      </MoreMenu>
      {dialog === "edit" && <ProjectDialog project={project} onClose={close} />}
      {dialog === "delete" && (
        <DeleteWatchedDialog id={id} kind="project" name={name} onDelete={remove} onClose={close}>
          Its jurisdictions, sources and their history go with it. To stop the checks and keep the history, pause it
          instead.
        </DeleteWatchedDialog>
      )}
    </>
  );
}
