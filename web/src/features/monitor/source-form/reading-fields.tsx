import { FieldRow } from "@/components/form/form";
import { Field } from "./values";

export function ReadingFields() {
  return (
    <>
      <FieldRow>
        <Field.Area name="read_options.select" label="Read only these parts" code hint="CSS or XPath, one a line." />
        <Field.Area name="read_options.remove" label="Ignore these parts" code hint="CSS or XPath, one a line." />
      </FieldRow>
      <Field.Area
        name="read_options.ignore_patterns"
        label="Ignore text that matches"
        code
        hint="Regular expressions, one a line. Rules added with “This was noise” are kept here, and its parts under Preview."
      />
      <Field.Area
        name="read_options.key_columns"
        label="Identifying columns"
        hint="For a register: the headers of the columns that tell its rows apart, one a line. Left empty, they are found automatically."
      />
      <FieldRow>
        <Field.Text name="read_options.json_path" label="JSON path" code hint="For a JSON source, such as $.fees[*]" />
        <Field.Text
          name="read_options.encoding"
          label="Character encoding"
          code
          hint="If letters look wrong, such as windows-1252"
        />
      </FieldRow>
    </>
  );
}
