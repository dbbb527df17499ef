import { FileText, Upload } from "lucide-react";
import { useController } from "react-hook-form";
import { formatSize } from "@/lib/format";
import { FieldFrame, type FieldProps } from "./field";

const DOCUMENTS = "PDF, Word, Excel, OpenDocument, RTF, CSV, XML, HTML, text, e-mail or zip, up to 50 MB";

/** One file, chosen or dropped. Its value is a `File` or null. `kinds` says which files will do. */
export function FileField({
  onChange,
  kinds = DOCUMENTS,
  ...frame
}: FieldProps & { onChange?: () => void; kinds?: string }) {
  const { field } = useController<Record<string, File | null>>({
    name: frame.name,
    rules: { required: frame.required },
  });
  const file = field.value;
  return (
    <FieldFrame {...frame}>
      {(control) => (
        <div className="relative flex items-center gap-3 rounded-lg border border-dashed border-edge p-4 outline-accent hover:bg-sunken/60 has-focus-visible:outline-2 has-aria-invalid:border-bad">
          <span className="rounded-full bg-accent-soft p-2.5 text-accent">{file ? <FileText /> : <Upload />}</span>
          <span className="min-w-0">
            <span className="block truncate font-medium">{file?.name ?? "Choose a file, or drop it here"}</span>
            <span className="text-[0.8125rem] text-muted">
              {file ? `${formatSize(file.size)} · choose again to use another` : kinds}
            </span>
          </span>
          <input
            type="file"
            className="absolute inset-0 size-full cursor-pointer opacity-0"
            {...control}
            onChange={({ target }) => {
              const chosen = target.files?.[0];
              if (!chosen) return;
              field.onChange(chosen);
              onChange?.();
            }}
          />
        </div>
      )}
    </FieldFrame>
  );
}
