import { Lock, Paperclip, Users, X } from "lucide-react";
import { useState } from "react";
import { useWatch } from "react-hook-form";
import { upload, type StartUpload } from "@/api/upload";
import { IconButton } from "@/components/button";
import { FileButton } from "@/components/file-button";
import { Form, Submit } from "@/components/form/form";
import { LeaveGuard } from "@/components/form/leave-guard";
import { useApiForm, type ApiForm } from "@/components/form/use-api-form";
import { Notice } from "@/components/notice";
import { optionsFrom } from "@/components/select";
import { Segmented } from "@/components/toggles";
import type { Colleague } from "@/features/accounts";
import { cn } from "@/lib/cn";
import { formatSize } from "@/lib/format";
import { MarkdownField } from "./markdown-field";

const LARGEST_FILE = 25 * 2 ** 20;
const MOST_FILES = 10;
const AUDIENCES = optionsFrom({ internal: "Internal note", shared: "Shared" });

interface Values {
  body: string;
  internal: boolean;
  files: File[];
}

interface Destination {
  /** What each comment is, until its author chooses otherwise. */
  internal: boolean;
  startUpload: StartUpload;
  post: (comment: { body: string; internal: boolean; attachment_ids: string[] }) => Promise<unknown>;
}

export function useComposer({ internal, startUpload, post }: Destination): ApiForm<Values> {
  const form: ApiForm<Values> = useApiForm<Values, unknown>({
    values: { body: "", internal, files: [] },
    submit: async ({ files, ...comment }) =>
      post({ ...comment, attachment_ids: await Promise.all(files.map((file) => upload(file, startUpload))) }),
    onDone: () => form.fields.reset({ body: "", internal, files: [] }),
  });
  return form;
}

/** Why a file cannot join so many others. It is said at once, rather than after the upload. */
function refusalOf({ name, size }: File, others: number) {
  if (size === 0) return `“${name}” is empty.`;
  if (size > LARGEST_FILE) return `“${name}” is larger than 25 MB.`;
  return others >= MOST_FILES ? `“${name}” was left out: a comment can have ${MOST_FILES} files.` : undefined;
}

interface Props {
  form: ApiForm<Values>;
  /** Given for a member, who can mention them and write internal notes. */
  people?: Colleague[];
  /** Who will see a shared comment. */
  readers: string;
}

export function Composer({ form, people, readers }: Props) {
  const { control, setValue } = form.fields;
  const [internal, files] = useWatch({ control, name: ["internal", "files"] });
  const [refused, setRefused] = useState<string[]>([]);
  const setFiles = (next: File[]) => setValue("files", next, { shouldDirty: true });

  function attach(chosen: Iterable<File>) {
    if (form.busy) return;
    const [kept, refusals] = [[...files], [] as string[]];
    for (const file of chosen) {
      const refusal = refusalOf(file, kept.length);
      if (refusal) refusals.push(refusal);
      else kept.push(file);
    }
    setFiles(kept);
    setRefused(refusals);
  }

  const Audience = internal ? Lock : Users;
  return (
    <div
      className={cn(
        "relative rounded-lg border p-3 shadow-xs",
        internal ? "border-warn/30 bg-warn-soft" : "bg-surface",
      )}
      onDragOver={(event) => event.dataTransfer.types.includes("Files") && event.preventDefault()}
      onDrop={(event) => {
        if (event.dataTransfer.files.length === 0) return;
        event.preventDefault();
        attach(event.dataTransfer.files);
      }}
    >
      <Form form={form} className="gap-2.5">
        {people && (
          <Segmented
            label="Who can read it"
            options={AUDIENCES}
            value={internal ? "internal" : "shared"}
            onChange={(audience) => setValue("internal", audience === "internal")}
          />
        )}
        <MarkdownField label="Your comment" people={people} readOnly={form.busy} onSend={form.save} />
        {files.length > 0 && (
          <ul aria-label="Files to send" className="flex flex-wrap gap-2">
            {files.map((file, place) => (
              <li key={place} className="flex max-w-full items-center gap-1.5 rounded-md border bg-surface pl-2">
                <span className="truncate">{file.name}</span>
                <span className="text-xs whitespace-nowrap text-muted">{formatSize(file.size)}</span>
                <IconButton
                  label={`Remove ${file.name}`}
                  icon={<X />}
                  disabled={form.busy}
                  onClick={() => setFiles(files.toSpliced(place, 1))}
                />
              </li>
            ))}
          </ul>
        )}
        {refused.length > 0 && <Notice tone="bad">{refused.join(" ")}</Notice>}
        <p className="flex gap-1.5 text-[0.8125rem] text-muted">
          <Audience className="mt-0.5" />
          {internal ? "Only your team will see this, never a participant." : readers}
        </p>
        <Submit form={form} label={internal ? "Add internal note" : "Comment"}>
          <FileButton multiple icon={<Paperclip />} className="mr-auto" disabled={form.busy} onFiles={attach}>
            Attach files
          </FileButton>
          <span className="sr-only">
            <LeaveGuard />
          </span>
        </Submit>
      </Form>
    </div>
  );
}
