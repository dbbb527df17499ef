import { Download } from "lucide-react";
import { IconButton } from "@/components/button";
import { Rows } from "@/components/card";
import { FileButton } from "@/components/file-button";
import { Notice } from "@/components/notice";
import { Section } from "@/components/page";
import { Time } from "@/components/time";
import { formatSize } from "@/lib/format";
import { useAction } from "@/lib/use-action";
import { useUploads } from "@/lib/use-uploads";
import { useNamesakes } from "../documents/namesakes";
import type { Portal, PortalMatter } from "./use-portal";

export function Uploads({ matter: { documents, closed }, portal }: { matter: PortalMatter; portal: Portal }) {
  const save = useAction(portal.saveDocument);
  const { send, progress, refusals } = useUploads(portal.upload);
  const { place, dialog } = useNamesakes();
  const action = !closed && (
    <FileButton
      multiple
      busy={Boolean(progress)}
      onFiles={(files) => void place(files, documents).then((placed) => send(placed))}
    >
      Upload files
    </FileButton>
  );
  return (
    <Section title="Your documents" actions={action}>
      {dialog}
      {progress && <Notice tone="accent">{progress}</Notice>}
      {refusals.map(({ name, reason }) => (
        <Notice key={name} tone="bad">
          {name} was not uploaded. {reason}
        </Notice>
      ))}
      {documents.length > 0 && (
        <Rows label="Your documents">
          {documents.map(({ id, file_name, size, uploaded_at, problem }) => (
            <li key={id} className="flex items-center gap-3">
              <div className="min-w-0 flex-1 space-y-0.5">
                <p dir="auto" className="font-medium wrap-anywhere">
                  {file_name}
                </p>
                <p className="text-[0.8125rem] text-muted">
                  {formatSize(size)} · <Time at={uploaded_at} />
                </p>
                {problem && <p className="text-[0.8125rem] text-bad">{problem}</p>}
              </div>
              <IconButton label={`Download ${file_name}`} icon={<Download />} onClick={() => save.mutate(id)} />
            </li>
          ))}
        </Rows>
      )}
      <p className="text-[0.8125rem] text-muted">
        {closed
          ? "This matter is closed, and takes no more documents."
          : "PDFs, scans, photos, Word, OpenDocument, text, e-mail or zip, up to 100 MB each."}
      </p>
    </Section>
  );
}
