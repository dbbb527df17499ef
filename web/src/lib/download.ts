import { finished } from "@/api/jobs";
import type { Job } from "@/api/types";

/** A download address under the host name that the app is open at, which alone its content security policy admits. */
export function onThisHost(url: string) {
  const { pathname, search } = new URL(url);
  return pathname + search;
}

/** Saves the file at a download address, without leaving the page. */
export function download(url: string) {
  Object.assign(document.createElement("a"), { href: onThisHost(url), download: "" }).click();
}

/** Waits for a job whose result is a file, and saves that. */
export async function downloadResult(started: Job) {
  const job = await finished(started);
  if (!job.download_url) throw new Error(job.error ?? "The export was cancelled.");
  download(job.download_url);
}
