import type { Schemas } from "@/api/types";

const list = new Intl.ListFormat("en-GB");

export function describeKey({ key_columns, key_is_chosen }: Schemas["RegisterSummary"]) {
  if (key_columns.length === 0) return "No column tells these rows apart, so each is known by all that it says.";
  const names = list.format(key_columns.map((column) => `“${column}”`));
  return `A row is identified by ${names}, ${key_is_chosen ? "as chosen by your team" : "as found automatically"}.`;
}
