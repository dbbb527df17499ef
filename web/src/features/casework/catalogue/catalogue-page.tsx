import { Pencil, Plus, Trash2 } from "lucide-react";
import { useState } from "react";
import { Button, IconButton } from "@/components/button";
import { Rows } from "@/components/card";
import { DeleteDialog } from "@/components/form/form-dialog";
import { Page, Section } from "@/components/page";
import { EntryDialog } from "./entry-dialog";
import { editList, LISTS } from "./lists";
import { useCatalogue, type Entry, type ListName } from "./queries";

export function Component() {
  return (
    <Page
      title="Types and fields"
      about="How this workspace sorts its matters and documents, and what it records of each."
    >
      {(Object.keys(LISTS) as ListName[]).map((list) => (
        <List key={list} list={list} />
      ))}
    </Page>
  );
}

function List({ list }: { list: ListName }) {
  const { title, about, item, loss } = LISTS[list];
  const entries = useCatalogue()[list];
  const [editing, setEditing] = useState<{ entry?: Entry }>();
  const [deleting, setDeleting] = useState<Entry>();
  const add = (
    <Button size="small" icon={<Plus />} onClick={() => setEditing({})}>
      Add a {item}
    </Button>
  );
  return (
    <Section title={title} about={about} actions={add}>
      {entries.length === 0 ? (
        <p className="text-muted">There are none.</p>
      ) : (
        <Rows label={title}>
          {entries.map((entry) => (
            <li key={entry.key} className="flex items-center gap-1 py-2!">
              <div className="min-w-0 flex-1">
                <p className="font-medium">{entry.name}</p>
                {list !== "categories" && (
                  <p className="text-[0.8125rem] text-muted">
                    {entry.fields.map(({ name }) => name).join(", ") || "No fields"}
                  </p>
                )}
              </div>
              <IconButton label={`Edit ${entry.name}`} icon={<Pencil />} onClick={() => setEditing({ entry })} />
              <IconButton label={`Delete ${entry.name}`} icon={<Trash2 />} onClick={() => setDeleting(entry)} />
            </li>
          ))}
        </Rows>
      )}
      {editing && <EntryDialog list={list} entry={editing.entry} onClose={() => setEditing(undefined)} />}
      {deleting && (
        <DeleteDialog
          kind={item}
          name={deleting.name}
          onDelete={() => editList(list, (all) => all.filter(({ key }) => key !== deleting.key))}
          onClose={() => setDeleting(undefined)}
        >
          {loss}
        </DeleteDialog>
      )}
    </Section>
  );
}
