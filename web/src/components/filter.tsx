import { useUrlState } from "@/lib/url-state";
import { Select, type Option } from "./select";

export function Filter({ name, label, any, options }: { name: string; label: string; any: string; options: Option[] }) {
  const [value, setValue] = useUrlState(name);
  return (
    <Select
      aria-label={label}
      className="flex-1 basis-36 sm:max-w-48"
      options={[{ value: "", label: any }, ...options]}
      value={value}
      onChange={({ target }) => setValue(target.value)}
    />
  );
}
