import { useQuery, useSuspenseQuery } from "@tanstack/react-query";
import { Archive, ArchiveRestore, Copy, Layers, Pencil, Plus } from "lucide-react";
import { useState } from "react";
import { answer, api, byId } from "@/api/client";
import type { Schemas } from "@/api/types";
import { Badge } from "@/components/badge";
import { Button } from "@/components/button";
import { NotFound } from "@/components/dead-ends";
import { MenuItem, MoreMenu } from "@/components/menu";
import { Page } from "@/components/page";
import { Select } from "@/components/select";
import { Loaded } from "@/components/states";
import { useCan } from "@/features/accounts";
import { formatDate } from "@/lib/format";
import { useRouteId, useUrlState } from "@/lib/url-state";
import { useAction } from "@/lib/use-action";
import { templatesQuery, versionQuery, type Template } from "../queries";
import { BatchDialog } from "./batch-dialog";
import { NewTemplateDialog, NewVersionDialog, RenameDialog } from "./template-dialogs";
import { VersionView } from "./version-view";

export function Component() {
  const id = useRouteId();
  const template = useSuspenseQuery(templatesQuery).data.find((it) => it.id === id);
  return template ? <TemplateView key={id} template={template} /> : <NotFound />;
}

const versionOption = ({ number, by, at }: Schemas["ReviewTemplateEdition"]) => ({
  value: String(number),
  label: [`Version ${number}`, by, at && formatDate(at)].filter(Boolean).join(" · "),
});

function TemplateView({ template }: { template: Template }) {
  const { id, name, description, starter, archived, versions } = template;
  const canEdit = useCan("templates:write");
  const [chosen, setChosen] = useUrlState("version");
  const number = versions.find((it) => String(it.number) === chosen)?.number ?? versions.length;
  const version = useQuery(versionQuery(id, number));
  const [dialog, setDialog] = useState<"batch" | "copy" | "version" | "rename">();
  const close = () => setDialog(undefined);
  const archive = useAction(() =>
    answer(api.PATCH("/review-templates/{id}", { ...byId(id), body: { archived: !archived } })),
  );

  const about = (
    <>
      {starter && <Badge tone="accent">Starter</Badge>}
      {archived && <Badge icon={Archive}>Archived</Badge>}
      <span dir="auto">{description}</span>
    </>
  );
  const actions = (
    <>
      {canEdit && number === versions.length && (
        <Button
          icon={starter ? <Copy /> : <Plus />}
          disabled={!version.data}
          onClick={() => setDialog(starter ? "copy" : "version")}
        >
          {starter ? "Make my own copy" : "New version"}
        </Button>
      )}
      {!archived && (
        <Button variant="primary" icon={<Layers />} onClick={() => setDialog("batch")}>
          Open matters
        </Button>
      )}
      {canEdit && !starter && (
        <MoreMenu label="More for this template">
          <MenuItem icon={Pencil} onSelect={() => setDialog("rename")}>
            Rename
          </MenuItem>
          <MenuItem icon={archived ? ArchiveRestore : Archive} onSelect={() => archive.mutate()}>
            {archived ? "Offer it again" : "Archive"}
          </MenuItem>
        </MoreMenu>
      )}
    </>
  );
  return (
    <Page
      title={name}
      crumbs={[{ label: "Review templates", to: "/settings/review-templates" }]}
      about={about}
      actions={actions}
    >
      {!starter && (
        <Select
          aria-label="Version"
          className="max-w-full self-start"
          options={versions.map(versionOption).toReversed()}
          value={number}
          onChange={({ target }) => setChosen(Number(target.value) === versions.length ? "" : target.value)}
        />
      )}
      <Loaded query={version}>{(contents) => <VersionView version={contents} />}</Loaded>
      {dialog === "batch" && <BatchDialog template={template} onClose={close} />}
      {dialog === "rename" && <RenameDialog template={template} onClose={close} />}
      {dialog === "copy" && version.data && (
        <NewTemplateDialog from={{ name, description, requirements: version.data.requirements }} onClose={close} />
      )}
      {dialog === "version" && version.data && <NewVersionDialog id={id} latest={version.data} onClose={close} />}
    </Page>
  );
}
