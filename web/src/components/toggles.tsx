import { useId } from "react";
import type { Option } from "./select";

interface SegmentedProps {
  label: string;
  options: Option[];
  value: string;
  onChange: (value: string) => void;
}

/** A choice among two or three short options. */
export function Segmented({ label, options, value, onChange }: SegmentedProps) {
  const name = useId();
  return (
    <div role="radiogroup" aria-label={label} className="flex h-9 w-fit shrink-0 rounded-md border bg-sunken p-0.5">
      {options.map((option) => (
        <label
          key={option.value}
          className="relative flex items-center rounded-sm px-3 font-medium whitespace-nowrap text-muted outline-accent has-checked:bg-surface has-checked:text-ink has-checked:shadow-xs has-checked:ring-1 has-checked:ring-edge/60 has-focus-visible:outline-2"
        >
          <input
            type="radio"
            name={name}
            className="absolute inset-0 size-full cursor-pointer opacity-0"
            checked={option.value === value}
            onChange={() => onChange(option.value)}
          />
          {option.label}
        </label>
      ))}
    </div>
  );
}

interface CheckboxProps {
  label: string;
  checked: boolean;
  disabled?: boolean;
  onChange: (checked: boolean) => void;
}

/** A checkbox outside a form. */
export function Checkbox({ label, checked, disabled, onChange }: CheckboxProps) {
  return (
    <label className="flex w-fit items-center gap-2 py-1">
      <input
        type="checkbox"
        className="size-4 shrink-0 accent-accent"
        checked={checked}
        disabled={disabled}
        onChange={(event) => onChange(event.target.checked)}
      />
      {label}
    </label>
  );
}
