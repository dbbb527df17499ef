import { toast } from "sonner";
import { answer, api, byId } from "@/api/client";
import { Quote } from "@/components/evidence/quote";
import { fieldsOf } from "@/components/form/fields";
import { FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import type { Draft } from "./draft";

const Field = fieldsOf<{ replacement: string; comment: string }>();

export function SuggestDialog({ draft, quote, onClose }: { draft: Draft; quote: string; onClose: () => void }) {
  const form = useApiForm({
    values: { replacement: quote, comment: "" },
    submit: async (values) => {
      await draft.save();
      await answer(api.POST("/opinions/{id}/suggestions", { ...byId(draft.id), body: { ...values, quote } }));
      toast.success("Your suggestion was added.");
    },
    onDone: onClose,
  });
  return (
    <FormDialog
      title="Suggest other words"
      about="The text changes only if a writer accepts them."
      form={form}
      submit="Suggest"
      onClose={onClose}
    >
      <Quote anchor={{ quote }} />
      <Field.Area name="replacement" label="Replace with" hint="Leave it empty to suggest deleting them." />
      <Field.Area name="comment" label="Why" optional />
    </FormDialog>
  );
}
