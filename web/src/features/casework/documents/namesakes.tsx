import { useState } from "react";
import { Button } from "@/components/button";
import { Dialog } from "@/components/dialog";
import { Select } from "@/components/select";
import { formatDateTime, formatSize } from "@/lib/format";

/** A document that a file could be a new version of. */
interface Present {
  id: string;
  file_name: string;
  size: number;
  uploaded_at: string;
}

/** A file, and the document that it is a new version of, if it is one. */
export interface Placed {
  file: File;
  document_id?: string;
}

interface Question {
  files: File[];
  present: Present[];
  settle: (placed: Placed[]) => void;
}

const namesakesOf = (file: File, present: Present[]) => present.filter(({ file_name }) => file_name === file.name);

/** `place` asks what is meant by each file whose name is taken, and gives no files if that is cancelled. Render `dialog`. */
export function useNamesakes() {
  const [questions, setQuestions] = useState<(Question & { key: number })[]>([]);
  const place = (files: File[], present: Present[]) =>
    new Promise<Placed[]>((settle) => {
      if (files.every((file) => namesakesOf(file, present).length === 0)) settle(files.map((file) => ({ file })));
      else setQuestions((asked) => [...asked, { files, present, settle, key: (asked.at(-1)?.key ?? 0) + 1 }]);
    });
  const [first] = questions;
  function settle(placed: Placed[]) {
    first?.settle(placed);
    setQuestions((asked) => asked.slice(1));
  }
  return {
    place,
    dialog: first && <Ask key={first.key} files={first.files} present={first.present} settle={settle} />,
  };
}

function Ask({ files, present, settle }: Question) {
  const [chosen, setChosen] = useState<Record<number, string>>({});
  const taken = files.filter((file) => namesakesOf(file, present).length > 0);
  const choices = (file: File) => [
    { value: "", label: "Keep both: it is another document" },
    ...namesakesOf(file, present).map(({ id, size, uploaded_at }) => ({
      value: id,
      label: `A new version of the one from ${formatDateTime(uploaded_at)} (${formatSize(size)})`,
    })),
  ];
  const upload = () => settle(files.map((file, index) => ({ file, document_id: chosen[index] || undefined })));
  return (
    <Dialog
      title={taken.length === 1 ? "This name is here already" : `${taken.length} of these names are here already`}
      about="A new version takes the place of the earlier one in search and in reviews."
      onClose={() => settle([])}
    >
      {files.map(
        (file, index) =>
          taken.includes(file) && (
            <div key={index} className="space-y-1.5">
              <p className="flex justify-between gap-3">
                <bdi className="min-w-0 font-medium wrap-anywhere">{file.name}</bdi>
                <span className="shrink-0 text-[0.8125rem] text-muted">{formatSize(file.size)}</span>
              </p>
              <Select
                aria-label={`What ${file.name} is`}
                options={choices(file)}
                value={chosen[index] ?? ""}
                onChange={({ target }) => setChosen({ ...chosen, [index]: target.value })}
              />
            </div>
          ),
      )}
      <div className="flex justify-end gap-2">
        <Button onClick={() => settle([])}>Cancel</Button>
        <Button variant="primary" onClick={upload}>
          Continue
        </Button>
      </div>
    </Dialog>
  );
}
