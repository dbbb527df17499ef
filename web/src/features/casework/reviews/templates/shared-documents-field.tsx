import { useController } from "react-hook-form";
import { FieldGroup } from "@/components/form/field";
import type { Option } from "@/components/select";
import { Checkbox } from "@/components/toggles";

/** A choice among documents. Its value is a list of the chosen options' values. */
export function SharedDocumentsField({ name, hint, options }: { name: string; hint: string; options: Option[] }) {
  const { field } = useController<Record<string, string[]>>({ name });
  if (options.length === 0) return null;
  return (
    <FieldGroup name={name} label="Shared documents" hint={hint}>
      <div className="wrap-anywhere">
        {options.map(({ value, label }) => (
          <Checkbox
            key={value}
            label={label}
            checked={field.value.includes(value)}
            onChange={(checked) =>
              field.onChange(checked ? [...field.value, value] : field.value.filter((it) => it !== value))
            }
          />
        ))}
      </div>
    </FieldGroup>
  );
}
