import { useController } from "react-hook-form";
import type { Option } from "../select";
import { Checkbox } from "../toggles";

/** Checkboxes for a `FieldGroup`, whose value is the list of the ticked options' values. */
export function Ticks({ name, options, className }: { name: string; options: Option[]; className?: string }) {
  const { field } = useController<Record<string, string[]>>({ name });
  return (
    <div className={className}>
      {options.map(({ value, label }) => (
        <Checkbox
          key={value}
          label={label}
          checked={field.value.includes(value)}
          onChange={(on) => field.onChange(on ? [...field.value, value] : field.value.filter((it) => it !== value))}
        />
      ))}
    </div>
  );
}
