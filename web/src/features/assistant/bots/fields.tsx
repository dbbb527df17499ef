import { useQuery } from "@tanstack/react-query";
import { useController } from "react-hook-form";
import { Link } from "react-router";
import { FieldFrame, FieldGroup, type FieldProps } from "@/components/form/field";
import { Ticks } from "@/components/form/ticks";
import { Loaded } from "@/components/states";
import { basesQuery } from "./queries";

/** A list of short texts, typed one a line. */
export function LinesField({ placeholder, ...frame }: FieldProps & { placeholder?: string }) {
  const { field } = useController<Record<string, string[]>>({ name: frame.name });
  return (
    <FieldFrame {...frame}>
      {(control) => (
        <textarea
          className="control field-sizing-content max-h-72 min-h-15"
          placeholder={placeholder}
          {...control}
          defaultValue={field.value.join("\n")}
          onChange={({ target }) => field.onChange(target.value.split("\n").flatMap((line) => line.trim() || []))}
        />
      )}
    </FieldFrame>
  );
}

export function BasesField() {
  const { field } = useController<Record<string, string[]>>({ name: "knowledge_base_ids" });
  const bases = useQuery(basesQuery);
  const hint = (
    <>
      Visitors can be shown anything in the{" "}
      <Link to="/knowledge" className="link">
        knowledge bases
      </Link>{" "}
      that you choose.
    </>
  );
  return (
    <FieldGroup name={field.name} label="Knowledge bases" hint={hint}>
      <Loaded query={bases}>
        {(all) => {
          const options = [
            ...all.map(({ id, name, published }) => ({
              value: id,
              label: published ? name : `${name} (not published)`,
            })),
            ...field.value
              .filter((id) => all.every((base) => base.id !== id))
              .map((value) => ({ value, label: "A deleted knowledge base" })),
          ];
          if (options.length === 0) return <p>There are none yet. You can choose them later.</p>;
          return <Ticks name={field.name} options={options} />;
        }}
      </Loaded>
    </FieldGroup>
  );
}
