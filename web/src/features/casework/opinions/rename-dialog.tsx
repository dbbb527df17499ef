import { ApiError } from "@/api/error";
import { fieldsOf } from "@/components/form/fields";
import { FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import type { Draft } from "./draft";

const Field = fieldsOf<{ title: string }>();

export function RenameDialog({ draft, onClose }: { draft: Draft; onClose: () => void }) {
  const form = useApiForm({
    values: { title: draft.state().words.title },
    submit: async ({ title }) => {
      const before = draft.state().words.title;
      draft.edit({ title });
      if (await draft.trySave()) return;
      // A title that is refused must not hold up the saving of the text. Other failures show on the page.
      const { error } = draft.state();
      if (error instanceof ApiError && error.problem.errors?.some(({ field }) => field === "title")) {
        draft.edit({ title: before });
        throw error;
      }
    },
    onDone: onClose,
  });
  return (
    <FormDialog title="Rename the opinion" form={form} submit="Rename" onClose={onClose}>
      <Field.Text name="title" label="Title" required="Give it a title." />
    </FormDialog>
  );
}
