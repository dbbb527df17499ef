import { useQuery } from "@tanstack/react-query";
import { Link } from "react-router";
import type { Schemas } from "@/api/types";
import { Button } from "@/components/button";
import { fieldsOf } from "@/components/form/fields";
import { FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import { Notice } from "@/components/notice";
import { Loaded } from "@/components/states";
import { useCan } from "@/features/accounts";
import { connectionQuery, useConnect } from "@/features/casework";
import { allProjectsQuery } from "@/features/monitor";
import { addFeed } from "../queries";
import type { LinkedKind } from "./kinds";

const BLANK = { url: "", max_pages: "25", token: "", project_id: "" };
const Field = fieldsOf<typeof BLANK>();

const DIALOGS = {
  site: {
    title: "Add a website",
    about: "The page is read, with those that it leads to on the same site and under the same folder.",
    Fields: SiteFields,
  },
  google_doc: {
    title: "Add a Google Doc",
    about: "It is read with your own connection to Google Drive.",
    Fields: GoogleDocFields,
  },
  notion: { title: "Add a Notion page", about: "The page is read with its subpages.", Fields: NotionFields },
  project: {
    title: "Add a watched project",
    about: "Answers follow its sources as they change.",
    Fields: ProjectFields,
  },
};

function bodyOf(kind: LinkedKind, { url, max_pages, token, project_id }: typeof BLANK): Schemas["NewKnowledgeFeed"] {
  if (kind === "site") return { kind, url, max_pages: Number(max_pages) };
  if (kind === "notion") return { kind, url, token };
  return kind === "project" ? { kind, project_id } : { kind, url };
}

export function FeedDialog({ baseId, kind, onClose }: { baseId: string; kind: LinkedKind; onClose: () => void }) {
  const { Fields, ...words } = DIALOGS[kind];
  const form = useApiForm({
    values: BLANK,
    submit: (values) => addFeed(baseId, bodyOf(kind, values)),
    onDone: onClose,
  });
  return (
    <FormDialog form={form} {...words} submit="Add" onClose={onClose}>
      <Fields />
    </FormDialog>
  );
}

function Address({ example }: { example: string }) {
  return <Field.Text name="url" label="Address" type="url" placeholder={example} required="Enter its address." />;
}

function SiteFields() {
  const message = "Enter a number from 1 to 200.";
  return (
    <>
      <Address example="https://example.org/guides/" />
      <Field.Text
        name="max_pages"
        label="Most pages"
        inputMode="numeric"
        hint="Up to 200."
        required={message}
        format={{ value: /^\s*\d{1,3}\s*$/, message }}
      />
    </>
  );
}

function GoogleDocFields() {
  const connection = useQuery(connectionQuery);
  return (
    <>
      <Address example="https://docs.google.com/document/d/…" />
      <Loaded query={connection}>{(data) => <DriveState {...data} />}</Loaded>
    </>
  );
}

function DriveState({ client_id, account }: Schemas["DriveConnection"]) {
  const canSetUp = useCan("settings:write");
  const connect = useConnect();
  if (account) return <p className="text-muted">Connected as {account}</p>;
  if (!client_id) {
    const setUp = canSetUp && (
      <Button asChild size="small">
        <Link to="/settings/drive">Set it up</Link>
      </Button>
    );
    return (
      <Notice tone="warn" action={setUp}>
        Google Drive is not set up. An admin does that once, under Settings.
      </Notice>
    );
  }
  const start = (
    <Button size="small" busy={connect.isPending} onClick={() => connect.mutate()}>
      Connect Google Drive
    </Button>
  );
  return (
    <Notice tone="warn" action={start}>
      Connect your Drive first.
    </Notice>
  );
}

function NotionFields() {
  return (
    <>
      <Address example="https://www.notion.so/…" />
      <Field.Text
        name="token"
        label="Integration token"
        type="password"
        autoComplete="new-password"
        hint="Make an integration in Notion, and share the page with it. The token is kept secret, and never shown again."
        required="Paste the integration’s token."
      />
    </>
  );
}

function ProjectFields() {
  return (
    <Loaded query={useQuery(allProjectsQuery)}>
      {(projects) => (
        <Field.Select
          name="project_id"
          label="Project"
          options={[
            { value: "", label: "Choose one" },
            ...projects.map(({ id, name }) => ({ value: id, label: name })),
          ]}
          required="Choose a project."
        />
      )}
    </Loaded>
  );
}
