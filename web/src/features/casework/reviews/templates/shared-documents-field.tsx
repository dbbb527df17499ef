import { FieldGroup } from "@/components/form/field";
import { Ticks } from "@/components/form/ticks";
import type { Option } from "@/components/select";

/** A choice among documents. Its value is a list of the chosen options' values. */
export function SharedDocumentsField({ name, hint, options }: { name: string; hint: string; options: Option[] }) {
  if (options.length === 0) return null;
  return (
    <FieldGroup name={name} label="Shared documents" hint={hint}>
      <Ticks name={name} options={options} className="wrap-anywhere" />
    </FieldGroup>
  );
}
