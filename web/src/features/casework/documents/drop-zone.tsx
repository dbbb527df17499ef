import { useEffect, useEffectEvent, useState, type ReactNode } from "react";
import { toast } from "sonner";
import { answer, api } from "@/api/client";
import { reasonOf } from "@/api/error";
import { allPages } from "@/api/paging";
import { FileButton } from "@/components/file-button";
import { Select } from "@/components/select";
import { cn } from "@/lib/cn";
import { entryOptions, useCatalogue } from "../catalogue/queries";
import { useNamesakes } from "./namesakes";
import { sendFiles } from "./transfers";

/** Takes files that are dropped anywhere in the window, as a near miss would otherwise open the file instead. */
function useDrops(onFiles: (files: File[]) => void) {
  const [dragging, setDragging] = useState(false);
  const take = useEffectEvent((items: DataTransferItem[]) => {
    const files = items.filter((item) => !item.webkitGetAsEntry()?.isDirectory);
    if (files.length < items.length) toast.error("A folder cannot be uploaded. Open it, and drag its files in.");
    onFiles(files.flatMap((item) => item.getAsFile() ?? []));
  });
  useEffect(() => {
    function follow(event: DragEvent) {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      setDragging(event.type === "dragover");
      if (event.type === "drop") take([...event.dataTransfer.items]);
    }
    const leaving = new AbortController();
    for (const type of ["dragover", "dragleave", "drop"] as const)
      addEventListener(type, follow, { signal: leaving.signal });
    return () => leaving.abort();
  }, []);
  return dragging;
}

/** `children` are other ways to add documents. */
export function DropZone({ matterId, children }: { matterId: string; children: ReactNode }) {
  const { categories } = useCatalogue();
  const [category, setCategory] = useState("");
  const { place, dialog } = useNamesakes();
  async function add(files: File[]) {
    const all = await allPages((cursor) =>
      answer(api.GET("/matters/{id}/documents", { params: { path: { id: matterId }, query: { cursor, limit: 200 } } })),
    );
    const present = all.flatMap(({ id, latest }) => (latest ? [{ ...latest, id }] : []));
    // One whose upload never came is taken up again, so that no empty twin is left.
    const empty = new Map(
      all.filter((it) => !it.latest && it.status !== "uploading").map((it) => [it.file_name, it.id]),
    );
    for (const { file, document_id = empty.get(file.name) } of await place(files, present)) {
      empty.delete(file.name);
      sendFiles([file], { matter_id: matterId, category: category || undefined, document_id });
    }
  }
  const send = (files: File[]) => void add(files).catch((error: unknown) => toast.error(reasonOf(error)));
  const dragging = useDrops(send);
  return (
    <section
      aria-label="Add documents"
      className={cn(
        "flex flex-wrap items-center gap-x-6 gap-y-3 rounded-lg border border-dashed border-edge p-4",
        dragging && "border-solid border-accent bg-accent-soft",
      )}
    >
      <div className="min-w-0 flex-1 basis-64">
        <p className="font-medium">{dragging ? "Let go to upload" : "Drag files here"}</p>
        <p className="text-[0.8125rem] text-muted">
          PDFs, scans, pictures, Word, OpenDocument, RTF, text, e-mail or zip. Files can be up to 100 MB.
        </p>
      </div>
      <div className="flex max-w-full flex-wrap items-center gap-2">
        <Select
          aria-label="Category of new files"
          className="w-full sm:w-48"
          options={entryOptions(categories, "Category: automatic")}
          value={category}
          onChange={({ target }) => setCategory(target.value)}
        />
        <FileButton variant="primary" multiple onFiles={send}>
          Choose files
        </FileButton>
        {children}
      </div>
      {dialog}
    </section>
  );
}
