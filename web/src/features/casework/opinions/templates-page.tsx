import { useQuery, useSuspenseQuery } from "@tanstack/react-query";
import { Copy, Pencil, Plus, Trash2 } from "lucide-react";
import { useState } from "react";
import { answer, api, byId } from "@/api/client";
import { Badge } from "@/components/badge";
import { Button, IconButton } from "@/components/button";
import { Rows } from "@/components/card";
import { DeleteDialog } from "@/components/form/form-dialog";
import { Page, Section } from "@/components/page";
import { useCan } from "@/features/accounts";
import { useCatalogue } from "../catalogue/queries";
import { allClientsQuery } from "../clients/queries";
import { templatesQuery, type Template } from "./queries";
import { ApprovalRule } from "./templates/approval-rule";
import { TemplateDialog } from "./templates/template-dialog";

export function Component() {
  const { data: templates } = useSuspenseQuery(templatesQuery);
  const { data: clients = [] } = useQuery(allClientsQuery);
  const { matter_types } = useCatalogue();
  const [canEdit, canSetRule] = [useCan("templates:write"), useCan("settings:write")];
  const [editing, setEditing] = useState<{ id?: string; from?: Template }>();
  const [deleting, setDeleting] = useState<Template>();

  const scope = ({ matter_type, client_id }: Template) =>
    [
      matter_type ? (matter_types.find(({ key }) => key === matter_type)?.name ?? matter_type) : "Any type of matter",
      client_id ? (clients.find(({ id }) => id === client_id)?.name ?? "One client") : "Any client",
    ].join(" · ");
  const add = canEdit && (
    <Button variant="primary" icon={<Plus />} onClick={() => setEditing({})}>
      New template
    </Button>
  );
  return (
    <Page title="Opinion templates" about="The outlines that opinions are drafted from." actions={add}>
      <Section title="Templates" about="A new opinion takes the closest fit: by client first, then by type of matter.">
        <Rows label="Opinion templates">
          {templates.map((template) => {
            const { id, name, starter, sections } = template;
            const copy = { from: { ...template, name: `${name} (copy)` } };
            return (
              <li key={id} className="flex items-center gap-1">
                <div className="min-w-0 flex-1">
                  <p className="flex flex-wrap items-center gap-2 font-medium">
                    <bdi className="min-w-0">{name}</bdi>
                    {starter && <Badge>Starter</Badge>}
                  </p>
                  <p className="text-[0.8125rem]">{scope(template)}</p>
                  <p className="text-[0.8125rem] text-muted">{sections.map(({ heading }) => heading).join(", ")}</p>
                </div>
                {canEdit && <IconButton label={`Copy ${name}`} icon={<Copy />} onClick={() => setEditing(copy)} />}
                {canEdit && !starter && (
                  <>
                    <IconButton
                      label={`Edit ${name}`}
                      icon={<Pencil />}
                      onClick={() => setEditing({ id, from: template })}
                    />
                    <IconButton label={`Delete ${name}`} icon={<Trash2 />} onClick={() => setDeleting(template)} />
                  </>
                )}
              </li>
            );
          })}
        </Rows>
      </Section>
      {canSetRule && <ApprovalRule />}
      {editing && <TemplateDialog {...editing} onClose={() => setEditing(undefined)} />}
      {deleting && (
        <DeleteDialog
          kind="template"
          name={deleting.name}
          onDelete={() => answer(api.DELETE("/opinion-templates/{id}", byId(deleting.id)))}
          onClose={() => setDeleting(undefined)}
        >
          Opinions that were drafted from it stay as they are.
        </DeleteDialog>
      )}
    </Page>
  );
}
