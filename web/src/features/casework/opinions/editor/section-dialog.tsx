import { fieldsOf } from "@/components/form/fields";
import { FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import { optionsFrom } from "@/components/select";
import { ROLES } from "../marks";
import type { Outline } from "./editor";

const Field = fieldsOf<Outline>();

interface Props {
  /** Left out for a new section. */
  outline?: Outline;
  onSave: (outline: Outline) => void;
  onClose: () => void;
}

export function SectionDialog({ outline, onSave, onClose }: Props) {
  const form = useApiForm<Outline, unknown>({
    values: outline ?? { heading: "", role: "facts" },
    submit: (values) => Promise.resolve(values).then(onSave),
    onDone: onClose,
  });
  return (
    <FormDialog
      title={outline ? "Change this section" : "Add a section"}
      form={form}
      submit={outline ? "Save section" : "Add section"}
      onClose={onClose}
    >
      <Field.Text name="heading" label="Heading" maxLength={200} required="Give it a heading." />
      <Field.Select name="role" label="Kind" options={optionsFrom(ROLES)} />
    </FormDialog>
  );
}
