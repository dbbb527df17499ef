import { ApiError } from "@/api/error";

/** Browsers give half a date as an empty value, which would remove the date. */
export function expectWholeDate(name: string) {
  if (!document.querySelector<HTMLInputElement>(`input[name=${name}]`)?.validity.badInput) return;
  throw ApiError.about(name, "Give a day, a month and a year, or none.");
}
