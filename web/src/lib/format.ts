// Months are always spelled out: 03/04 means different days to different lawyers.
const LOCALE = navigator.language.startsWith("en") ? navigator.language : "en-GB";
const date = new Intl.DateTimeFormat(LOCALE, { day: "numeric", month: "short", year: "numeric" });
const time = new Intl.DateTimeFormat(LOCALE, { timeStyle: "short" });
const exact = new Intl.DateTimeFormat(LOCALE, { dateStyle: "long", timeStyle: "long" });
const relative = new Intl.RelativeTimeFormat(LOCALE);
const number = new Intl.NumberFormat(LOCALE, { maximumFractionDigits: 6 });

export const localTimeZone = date.resolvedOptions().timeZone;

type Moment = string | number | Date;

export const formatDate = (at: Moment) => date.format(new Date(at));
export const formatTime = (at: Moment) => time.format(new Date(at));
export const formatDateTime = (at: Moment) => `${formatDate(at)}, ${formatTime(at)}`;
export const formatExact = (at: Moment) => exact.format(new Date(at));
export const formatNumber = (value: number) => number.format(value);

/** A calendar day (YYYY-MM-DD), which is the same day in every time zone. */
export function formatDay(day: string) {
  const noon = new Date(`${day}T12:00:00`);
  return Number.isNaN(noon.getTime()) ? day : formatDate(noon);
}

/** Today in the reader's time zone, as YYYY-MM-DD. */
export function today() {
  const now = new Date();
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

/** "5 minutes ago" or "in 3 hours"; beyond a week, the date. */
export function formatRelative(at: Moment, now: number) {
  const minutes = Math.round((new Date(at).getTime() - now) / 60_000);
  const distance = Math.abs(minutes);
  if (distance < 1) return "just now";
  if (distance < 60) return relative.format(minutes, "minute");
  if (distance < 36 * 60) return relative.format(Math.round(minutes / 60), "hour");
  if (distance < 7 * 24 * 60) return relative.format(Math.round(minutes / (24 * 60)), "day");
  return formatDate(at);
}

export function formatSize(bytes: number) {
  if (bytes < 1000) return count(bytes, "byte");
  return bytes < 1e6 ? `${Math.round(bytes / 1e3)} KB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** "1 change", "2 changes". */
export const count = (amount: number, one: string, many = `${one}s`) =>
  `${formatNumber(amount)} ${amount === 1 ? one : many}`;

/** An address without its scheme, to show. */
export const shortUrl = (url: string) => url.replace(/^https?:\/\/(www\.)?/, "").replace(/\/$/, "");

/** Every time zone, for a menu. `chosen` may be a name that this browser spells otherwise. */
export const timeZoneOptions = (chosen: string) =>
  [...new Set(["UTC", ...Intl.supportedValuesOf("timeZone"), chosen])].map((zone) => ({
    value: zone,
    label: zone.replaceAll("_", " "),
  }));

export function sentenceCase(name: string) {
  const words = name.replaceAll("_", " ");
  return words.charAt(0).toUpperCase() + words.slice(1);
}
