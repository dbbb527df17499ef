import { useState } from "react";
import { answer, api, byId } from "@/api/client";
import { ApiError } from "@/api/error";
import { Button } from "@/components/button";
import { fieldsOf } from "@/components/form/fields";
import { Form, Submit } from "@/components/form/form";
import { useApiForm } from "@/components/form/use-api-form";
import { entryOptions, useCatalogue } from "../catalogue/queries";
import { DriveBrowser, type DriveFile } from "./drive-browser";

const Field = fieldsOf<{ category: string }>();

/** Chooses files and folders, from any number of places, and starts their import. */
export function Picker({ matterId, onClose }: { matterId: string; onClose: () => void }) {
  const { categories } = useCatalogue();
  const [chosen, setChosen] = useState<DriveFile[]>([]);
  const form = useApiForm({
    values: { category: "" },
    submit: ({ category }) => {
      if (chosen.length === 0) throw ApiError.about("file_ids", "Tick at least one file or folder.");
      const body = { file_ids: chosen.map(({ id }) => id), category: category || null };
      return answer(api.POST("/matters/{id}/drive", { ...byId(matterId), body }));
    },
    onDone: onClose,
  });
  return (
    <>
      <DriveBrowser chosen={chosen} onChange={setChosen} />
      <Form form={form}>
        <p role="status" className="line-clamp-2 text-muted">
          {chosen.length > 0
            ? `${chosen.length} chosen: ${chosen.map(({ name }) => name).join(", ")}`
            : "Tick files or folders. A folder comes with all that is in it."}
        </p>
        <Field.Select name="category" label="Category" options={entryOptions(categories, "Automatic")} />
        <Submit form={form} label="Import">
          <Button onClick={onClose}>Cancel</Button>
        </Submit>
      </Form>
    </>
  );
}
