import { useWatch } from "react-hook-form";
import type { Source } from "@/api/types";
import { FieldRow } from "@/components/form/form";
import { ListField } from "@/components/form/list-field";
import { Field, type SourceValues } from "./values";

/** The server never sends a secret back, so a saved one can only be kept, replaced or removed. */
export function AccessFields({ source }: { source?: Source }) {
  const [keepCredentials, keepHeaders] = useWatch<SourceValues, ["keep_credentials", "keep_headers"]>({
    name: ["keep_credentials", "keep_headers"],
  });
  const untick = "Untick to replace or remove them.";
  return (
    <>
      {source?.has_credentials && (
        <Field.Check name="keep_credentials" label="Keep the saved user name and password" hint={untick} />
      )}
      {!keepCredentials && (
        <FieldRow>
          <Field.Text name="credentials.username" label="User name" optional />
          <Field.Text
            name="credentials.password"
            label="Password"
            type="password"
            autoComplete="new-password"
            optional
          />
        </FieldRow>
      )}
      {source && source.header_names.length > 0 && (
        <Field.Check
          name="keep_headers"
          label={`Keep the saved headers (${source.header_names.join(", ")})`}
          hint={untick}
        />
      )}
      {!keepHeaders && (
        <ListField
          name="headers"
          label="Request headers"
          hint="For a site that wants a key or a cookie."
          item="header"
          blank={{ name: "", value: "" }}
        >
          {(index) => (
            <>
              <Field.Text
                name={`headers.${index}.name`}
                label="Header name"
                code
                placeholder="X-Api-Key"
                required="Name the header."
              />
              <Field.Text
                name={`headers.${index}.value`}
                label="Header value"
                type="password"
                autoComplete="new-password"
              />
            </>
          )}
        </ListField>
      )}
      <Field.Check
        name="respect_robots"
        label="Respect the site’s robots.txt"
        hint="Turn this off only if you are allowed to read the site automatically."
      />
    </>
  );
}
