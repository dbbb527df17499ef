import { toast } from "sonner";
import { Button } from "@/components/button";
import { fieldsOf } from "@/components/form/fields";
import { FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import { count } from "@/lib/format";
import { dismiss } from "./triage";

const USUAL_REASONS = ["Does not apply to us", "Already dealt with", "No change in substance"];

const Field = fieldsOf<{ reason: string }>();

interface Props {
  ids: string[];
  onDone?: () => void;
  onClose: () => void;
}

export function DismissDialog({ ids, onDone, onClose }: Props) {
  const form = useApiForm({
    values: { reason: "" },
    submit: ({ reason }) => dismiss(ids, reason),
    onDone: (dismissed) => {
      const others = ids.length - dismissed.length;
      const rest = others > 0 ? ` Someone else had already decided ${count(others, "change")}.` : "";
      toast.success(`Dismissed ${count(dismissed.length, "change")}.${rest}`);
      onDone?.();
      onClose();
    },
  });
  return (
    <FormDialog
      form={form}
      title={ids.length === 1 ? "Dismiss this change" : `Dismiss ${count(ids.length, "change")}`}
      about="Your reason goes on record with your name. A dismissal can be undone."
      submit="Dismiss"
      onClose={onClose}
    >
      <Field.Text name="reason" label="Why is no action needed?" required="Say why no action is needed." />
      <div role="group" aria-label="Usual reasons" className="flex flex-wrap gap-2">
        {USUAL_REASONS.map((reason) => (
          <Button
            key={reason}
            size="small"
            className="font-normal"
            onClick={() => {
              form.fields.setValue("reason", reason, { shouldValidate: true });
              form.fields.setFocus("reason");
            }}
          >
            {reason}
          </Button>
        ))}
      </div>
    </FormDialog>
  );
}
