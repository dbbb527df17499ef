import { useMutation } from "@tanstack/react-query";
import { Plus, Trash2 } from "lucide-react";
import { useFieldArray, useFormContext } from "react-hook-form";
import { answer, api } from "@/api/client";
import { Button, IconButton } from "@/components/button";
import { FileButton } from "@/components/file-button";
import { FieldGroup } from "@/components/form/field";
import { Notice } from "@/components/notice";
import type { Requirement } from "./queries";

export const BLANK: Requirement = { id: "", text: "", category: "", guidance: "" };

/** Only what a checklist holds, without the rows that were left empty. */
export const filledIn = (rows: Requirement[]): Requirement[] =>
  rows
    .map(({ id, text, category, guidance }) => ({ id, text, category, guidance }))
    .filter((row) => Object.values(row).some((part) => part.trim()));

function base64Of(file: File) {
  return new Promise<string>((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve((reader.result as string).split(",")[1] ?? "");
    reader.onerror = () => reject(new Error(`${file.name} could not be opened.`));
    reader.readAsDataURL(file);
  });
}

/** A form's `requirements`: typed in, or added from a file and then corrected. */
export function ChecklistField() {
  const { register, getValues, control } = useFormContext<{ requirements: Requirement[] }>();
  const { fields, append, remove, replace } = useFieldArray({ control, name: "requirements", keyName: "key" });
  const read = useMutation({
    mutationFn: async (file: File) => answer(api.POST("/checklists/read", { body: { content: await base64Of(file) } })),
    meta: { readOnly: true },
    onSuccess: ({ requirements }) => {
      const kept = filledIn(getValues("requirements"));
      const taken = new Set(kept.map(({ id }) => id));
      replace([...kept, ...requirements.map((row) => (taken.has(row.id) ? { ...row, id: "" } : row))]);
    },
  });
  return (
    <FieldGroup
      name="requirements"
      label="Requirements"
      hint="Type them, or add a CSV, XLSX or JSON file with id, text, category and guidance. Only the text is needed."
    >
      {fields.map(({ key }, index) => (
        <div
          key={key}
          role="group"
          aria-label={`Requirement ${index + 1}`}
          className="flex gap-1 rounded-lg border bg-sunken/50 p-2.5 pr-1"
        >
          <div className="grid min-w-0 flex-1 grid-cols-[5rem_minmax(0,1fr)] gap-2 sm:grid-cols-[5rem_9rem_minmax(0,1fr)]">
            <textarea
              rows={1}
              dir="auto"
              aria-label="Text"
              placeholder="What the documents must show"
              className="control col-span-full field-sizing-content"
              {...register(`requirements.${index}.text`)}
            />
            <input
              aria-label="Id"
              placeholder="Id"
              className="control self-start"
              {...register(`requirements.${index}.id`)}
            />
            <input
              aria-label="Category"
              placeholder="Category"
              className="control self-start"
              {...register(`requirements.${index}.category`)}
            />
            <textarea
              rows={1}
              dir="auto"
              aria-label="Guidance"
              placeholder="Guidance: what to look for, and where"
              className="control field-sizing-content max-sm:col-span-full"
              {...register(`requirements.${index}.guidance`)}
            />
          </div>
          <IconButton label={`Remove requirement ${index + 1}`} icon={<Trash2 />} onClick={() => remove(index)} />
        </div>
      ))}
      {read.error && <Notice tone="bad">{read.error.message}</Notice>}
      <div className="flex flex-wrap gap-2">
        <Button size="small" icon={<Plus />} onClick={() => append(BLANK)}>
          Add a requirement
        </Button>
        <FileButton size="small" busy={read.isPending} onFiles={([file]) => file && read.mutate(file)}>
          Add from a file
        </FileButton>
      </div>
    </FieldGroup>
  );
}
