import { useState } from "react";
import { CopyBox } from "@/components/copy-box";
import { bodyOf, fieldsIn, flatten, typeOf, type Document, type Field, type Route } from "./document";

const CREDENTIALS: Record<string, [words: string, header: string] | undefined> = {
  api_key: ["Takes an API key.", "x-api-key: $KEY"],
  bearer: ["Takes a member's access token.", "Authorization: Bearer $TOKEN"],
  guest: ["Takes a participant's access token.", "Authorization: Bearer $TOKEN"],
};

/** A description, whose `code` is set as such. */
export function Prose({ text }: { text: string }) {
  return text.split("`").map((part, index) =>
    index % 2 ? (
      <code key={index} className="font-mono text-[0.8125rem]">
        {part}
      </code>
    ) : (
      part
    ),
  );
}

export function RouteDetails({ route, document }: { route: Route; document: Document }) {
  const { method, path, description, security, parameters = [], requestBody, responses } = route;
  const [words, header] = CREDENTIALS[Object.keys(security?.[0] ?? { bearer: [] })[0] ?? ""] ?? [
    "Needs no credentials.",
  ];
  const body = bodyOf(requestBody);
  const command = [
    `curl${method === "GET" ? "" : ` -X ${method}`} '${location.origin}${path}'`,
    header && `-H "${header}"`,
    body && "--json @body.json",
  ];
  const given = parameters.map(({ name, schema, description, required = false }) => ({
    name,
    required,
    schema: { ...schema, description },
  }));
  const parts: [string, Field[]][] = [
    ["Parameters", given],
    ["Body", body ? fieldsIn(body, document) : []],
  ];
  const answers = Object.entries(responses).filter(([status]) => status !== "default");
  return (
    <div className="mt-3 flex flex-col gap-4">
      <p className="text-muted">
        <Prose text={`${description ?? ""} ${words}`} />
      </p>
      <CopyBox label="Example" value={command.filter(Boolean).join(" \\\n  ")} />
      {parts.map(([title, fields]) => fields.length > 0 && <Part key={title} {...{ title, fields, document }} asked />)}
      {answers.map(([status, response]) => (
        <Part
          key={status}
          title={`Answer: ${status} ${response.description ?? ""}`}
          fields={fieldsIn(bodyOf(response) ?? {}, document)}
          document={document}
        />
      ))}
    </div>
  );
}

interface FieldsProps {
  fields: Field[];
  document: Document;
  /** In a request, where it matters which fields are required. */
  asked?: boolean;
}

function Part({ title, ...fields }: FieldsProps & { title: string }) {
  return (
    <div>
      <h3 className="font-semibold">{title}</h3>
      <Fields {...fields} />
    </div>
  );
}

function Fields({ fields, ...rest }: FieldsProps) {
  return (
    <ul className="divide-y empty:hidden">
      {fields.map((field) => (
        <FieldRow key={field.name} field={field} {...rest} />
      ))}
    </ul>
  );
}

/** Inner fields are rendered only when asked for, as a schema can hold itself. */
function FieldRow({ field, document, asked }: { field: Field } & Omit<FieldsProps, "fields">) {
  const [open, setOpen] = useState(false);
  const inner = fieldsIn(field.schema, document);
  const { description } = flatten(field.schema, document);
  return (
    <li className="py-2">
      <p className="flex flex-wrap items-baseline gap-x-3">
        <code className="font-mono text-[0.8125rem] font-medium">{field.name}</code>
        <span className="text-[0.8125rem] text-muted">{typeOf(field.schema, document)}</span>
        {asked && field.required && <span className="text-xs font-medium text-warn">required</span>}
        {inner.length > 0 && (
          <button
            type="button"
            aria-expanded={open}
            className="text-[0.8125rem] text-accent hover:underline"
            onClick={() => setOpen(!open)}
          >
            {open ? "Hide" : "Show"} fields<span className="sr-only"> of {field.name}</span>
          </button>
        )}
      </p>
      {description && (
        <p className="text-muted">
          <Prose text={description} />
        </p>
      )}
      {open && (
        <div className="mt-1 border-l pl-4">
          <Fields fields={inner} document={document} asked={asked} />
        </div>
      )}
    </li>
  );
}
