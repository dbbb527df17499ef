import type { Schemas } from "@/api/types";
import { fieldsOf } from "@/components/form/fields";
import { samePlace } from "./brand";

export type Settings = Schemas["OrganisationSettings"];

/** A picture is its address: the stored one's, a `data:` address once another is chosen, or empty for none. */
export function valuesOf(settings: Settings) {
  return {
    name: settings.name,
    code: settings.code ?? "",
    logo: settings.logo_url ? samePlace(settings.logo_url) : "",
    favicon: settings.favicon_url ? samePlace(settings.favicon_url) : "",
    primary_colour: settings.primary_colour ?? "",
    accent_colour: settings.accent_colour ?? "",
    contact_email: settings.contact_email ?? "",
    contact_phone: settings.contact_phone ?? "",
    contact_address: settings.contact_address ?? "",
    time_zone: settings.time_zone,
  };
}

export type Values = ReturnType<typeof valuesOf>;

export const Field = fieldsOf<Values>();
