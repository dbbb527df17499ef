/** The parts of the OpenAPI document that the reference shows. */

export interface Schema {
  $ref?: string;
  type?: string | string[];
  format?: string;
  description?: string;
  enum?: unknown[];
  items?: Schema;
  properties?: Record<string, Schema>;
  required?: string[];
  allOf?: Schema[];
  oneOf?: Schema[];
}

interface Body {
  description?: string;
  content?: Record<string, { schema?: Schema }>;
}

export interface Operation {
  operationId: string;
  summary: string;
  description?: string;
  security?: Record<string, unknown>[];
  parameters?: { name: string; in: string; required?: boolean; description?: string; schema?: Schema }[];
  requestBody?: Body;
  responses: Record<string, Body>;
}

export interface Document {
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, Schema> };
}

export interface Route extends Operation {
  method: string;
  path: string;
}

export interface Field {
  name: string;
  schema: Schema;
  required: boolean;
}

export const bodyOf = (body?: Body) => Object.values(body?.content ?? {})[0]?.schema;

/** The routes under each first segment, with those that take an API key first. */
export function groupsOf({ paths }: Document): [string, Route[]][] {
  const groups = new Map<string, Route[]>([["external", []]]);
  for (const [path, operations] of Object.entries(paths)) {
    const name = path.split("/")[3] ?? "";
    const routes = Object.entries(operations).map(([method, rest]) => ({
      ...rest,
      method: method.toUpperCase(),
      path,
    }));
    groups.set(name, [...(groups.get(name) ?? []), ...routes]);
  }
  return [...groups];
}

/** A schema with its references followed, its parts merged, and "or null" put into its type. */
export function flatten(schema: Schema, document: Document): Schema {
  const { $ref, allOf, oneOf, ...own } = schema;
  if ($ref) return { ...flatten(document.components.schemas[$ref.split("/").at(-1) ?? ""] ?? {}, document), ...own };
  if (allOf) {
    const parts = allOf.map((part) => flatten(part, document));
    return {
      type: "object",
      properties: Object.fromEntries(parts.flatMap((part) => Object.entries(part.properties ?? {}))),
      required: parts.flatMap((part) => part.required ?? []),
      oneOf: parts.find((part) => part.oneOf)?.oneOf,
      ...own,
    };
  }
  const [only, ...others] = oneOf?.filter(({ type }) => type !== "null") ?? [];
  if (!only || others.length > 0) return schema;
  const inner = flatten(only, document);
  return { ...inner, type: [inner.type ?? "object", "null"].flat(), ...own };
}

/** A type in words, such as "list of string" or "integer or null". */
export function typeOf(schema: Schema, document: Document): string {
  const { type, items, format, oneOf, enum: choices } = flatten(schema, document);
  const name = (one: string) => {
    if (one === "array") return `list of ${typeOf(items ?? {}, document)}`;
    if (one === "string" && choices) return choices.map((choice) => JSON.stringify(choice)).join(" or ");
    return one === "string" && format === "date-time" ? "time" : one;
  };
  return [type ?? (oneOf ? "one of several forms" : "any")].flat().map(name).join(" or ");
}

/** The fields of an object, or of a list's items. Each of several forms counts as a field. */
export function fieldsIn(schema: Schema, document: Document): Field[] {
  const { items, properties = {}, required = [], oneOf = [] } = flatten(schema, document);
  if (items) return fieldsIn(items, document);
  return [
    ...Object.entries(properties).map(([name, field]) => ({ name, schema: field, required: required.includes(name) })),
    ...oneOf.map((form, index) => ({ name: `form ${String(index + 1)}`, schema: form, required: false })),
  ];
}
