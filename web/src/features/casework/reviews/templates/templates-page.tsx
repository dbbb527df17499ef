import { useQuery } from "@tanstack/react-query";
import { Archive, Plus } from "lucide-react";
import { useState } from "react";
import { Link } from "react-router";
import { Badge } from "@/components/badge";
import { Button } from "@/components/button";
import { Rows } from "@/components/card";
import { Page } from "@/components/page";
import { NoMatch } from "@/components/paged-list";
import { SearchBox, Toolbar } from "@/components/search-box";
import { Loaded } from "@/components/states";
import { Checkbox } from "@/components/toggles";
import { useCan } from "@/features/accounts";
import { count } from "@/lib/format";
import { useUrlState } from "@/lib/url-state";
import { templatesQuery, type Template } from "../queries";
import { NewTemplateDialog } from "./template-dialogs";

export function Component() {
  const canEdit = useCan("templates:write");
  const templates = useQuery(templatesQuery);
  const [q, setQ] = useUrlState("q");
  const [withArchived, setWithArchived] = useState(false);
  const [making, setMaking] = useState(false);
  const isShown = ({ name, description, archived }: Template) =>
    (withArchived || !archived) && `${name} ${description}`.toLowerCase().includes(q.toLowerCase());
  const action = canEdit && (
    <Button variant="primary" icon={<Plus />} onClick={() => setMaking(true)}>
      New template
    </Button>
  );
  return (
    <Page
      title="Review templates"
      about="Checklists to start a review from, or a whole batch of matters."
      actions={action}
    >
      <Toolbar>
        <SearchBox label="Search the templates" value={q} onChange={setQ} />
        <Checkbox label="Show archived" checked={withArchived} onChange={setWithArchived} />
      </Toolbar>
      <Loaded query={templates}>
        {(all) =>
          all.some(isShown) ? (
            <Rows label="Templates">
              {all.filter(isShown).map((template) => (
                <Row key={template.id} template={template} />
              ))}
            </Rows>
          ) : (
            <NoMatch search={q} />
          )
        }
      </Loaded>
      {making && <NewTemplateDialog onClose={() => setMaking(false)} />}
    </Page>
  );
}

function Row({ template: { id, name, description, starter, archived, versions } }: { template: Template }) {
  return (
    <li className="flex flex-wrap items-center gap-x-3 gap-y-1.5">
      <div className="min-w-0 flex-1 basis-64">
        <Link to={id} dir="auto" className="stretched font-medium">
          {name}
        </Link>
        <p dir="auto" className="mt-0.5 line-clamp-2 text-[0.8125rem] text-muted">
          {description}
        </p>
      </div>
      <span className="text-[0.8125rem] text-muted">
        {count(versions.at(-1)?.requirement_count ?? 0, "requirement")}
      </span>
      {archived && <Badge icon={Archive}>Archived</Badge>}
      {starter ? <Badge tone="accent">Starter</Badge> : <Badge>Version {versions.length}</Badge>}
    </li>
  );
}
