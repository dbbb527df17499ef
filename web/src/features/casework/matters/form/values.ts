import { ApiError } from "@/api/error";
import type { Schemas } from "@/api/types";
import { fieldsOf } from "@/components/form/fields";
import type { Entry } from "../../catalogue/queries";
import type { Matter } from "../queries";

export const valuesOf = (matter: Partial<Matter>) => ({
  title: matter.title ?? "",
  client_id: matter.client_id ?? "",
  type: matter.type ?? "",
  description: matter.description ?? "",
  fields: matter.fields ?? {},
  parties: (matter.parties ?? []).map((party) => ({ ...party, identity_number: party.identity_number ?? "" })),
  status: matter.status ?? "open",
  priority: matter.priority ?? "medium",
  assignee_id: matter.assignee?.id ?? "",
  due_date: matter.due_date ?? "",
  restricted: Boolean(matter.restricted_to?.length),
  restricted_to: matter.restricted_to ?? [],
  outside_services: matter.outside_services ?? false,
});

export type Values = ReturnType<typeof valuesOf>;
export const Field = fieldsOf<Values>();

/** The API takes anything that starts like a mask for no change, so an edit of one would be lost unseen. */
export function expectWholeNumbers({ parties }: Values, before: Values) {
  const place = parties.findIndex(
    ({ id, identity_number }) =>
      identity_number.includes("•") && identity_number !== before.parties.find((old) => old.id === id)?.identity_number,
  );
  if (place >= 0) throw ApiError.about(`parties.${place}.identity_number`, "Type the whole number, without the dots.");
}

/** `me` and the assignee are always among those whom a restricted matter admits. */
export function bodyOf({ restricted, ...values }: Values, types: Entry[], me: string): Schemas["MatterInput"] {
  const keys = types.find(({ key }) => key === values.type)?.fields.map(({ key }) => key) ?? [];
  return {
    ...values,
    client_id: values.client_id || null,
    type: values.type || undefined,
    assignee_id: values.assignee_id || null,
    due_date: values.due_date || null,
    fields: Object.fromEntries(keys.map((key) => [key, values.fields[key] ?? ""])),
    restricted_to: restricted ? [...new Set([...values.restricted_to, me, values.assignee_id])].filter(Boolean) : [],
  };
}
