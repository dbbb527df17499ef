import { useWatch } from "react-hook-form";
import { toast } from "sonner";
import { answer, api, byId } from "@/api/client";
import type { Schemas, Source } from "@/api/types";
import { FieldGroup } from "@/components/form/field";
import { FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import { Checkbox } from "@/components/toggles";

export interface KeyColumnsProps {
  source: Source;
  register: Schemas["RegisterSummary"];
  /** A row to show what the columns hold, as many have no header. */
  sample?: Schemas["RegisterRow"];
}

export default function KeyColumnsDialog(props: KeyColumnsProps & { onClose: () => void }) {
  const {
    source,
    register: { columns, key_columns },
    sample,
    onClose,
  } = props;
  // One option serves all of a source's tables, so the choices made for the others stay.
  const elsewhere = source.read_options.key_columns?.filter((column) => !columns.includes(column)) ?? [];
  const form = useApiForm({
    values: { read_options: { key_columns } },
    submit: ({ read_options: chosen }) => {
      const read_options = { ...source.read_options, key_columns: [...elsewhere, ...chosen.key_columns] };
      return answer(api.PATCH("/sources/{id}", { ...byId(source.id), body: { read_options } }));
    },
    onDone: () => {
      toast.success("Saved. The register is being read again, which raises no alert.");
      onClose();
    },
  });
  const name = "read_options.key_columns";
  const chosen = useWatch({ control: form.fields.control, name });
  const toggle = (column: string, on: boolean) =>
    form.fields.setValue(
      name,
      columns.filter((other) => (other === column ? on : chosen.includes(other))),
    );
  return (
    <FormDialog
      form={form}
      title="Identifying columns"
      about="Choose what stays the same when a row is amended, such as a licence number. If that changes, one row is reported as delisted and another as listed."
      submit="Save"
      onClose={onClose}
    >
      <FieldGroup name={name} label="Columns" hint="With none ticked, they are found automatically.">
        <div className="max-h-72 overflow-y-auto rounded-md border px-3 py-1.5 wrap-anywhere">
          {columns.map((column) => (
            <div key={column} className="grid grid-cols-2 items-center gap-x-4">
              <Checkbox label={column} checked={chosen.includes(column)} onChange={(on) => toggle(column, on)} />
              <span dir="auto" className="truncate text-muted">
                {sample?.cells.find(({ header }) => header === column)?.text}
              </span>
            </div>
          ))}
        </div>
      </FieldGroup>
    </FormDialog>
  );
}
