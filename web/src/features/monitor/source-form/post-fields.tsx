import { useWatch } from "react-hook-form";
import { ListField } from "@/components/form/list-field";
import { optionsFrom } from "@/components/select";
import { Field, type SourceValues } from "./values";

const KINDS = optionsFrom({ get: "By its address alone", form: "With a form (POST)", json: "With JSON (POST)" });
const KEPT = "What is sent is never shown again: leave •••• to keep it.";

export function PostFields() {
  const kind = useWatch<SourceValues, "post_kind">({ name: "post_kind" });
  return (
    <>
      <Field.Select name="post_kind" label="Ask for the page" options={KINDS} />
      {kind === "form" && (
        <ListField name="post.fields" label="Form fields" hint={KEPT} item="field" blank={{ name: "", value: "" }}>
          {(index) => (
            <>
              <Field.Text name={`post.fields.${index}.name`} label="Field name" code required="Name the field." />
              <Field.Text name={`post.fields.${index}.value`} label="Field value" autoComplete="off" />
            </>
          )}
        </ListField>
      )}
      {kind === "json" && (
        <Field.Area name="post.body" label="JSON to send" code hint={KEPT} required="Enter the JSON to send." />
      )}
    </>
  );
}
