import { finished } from "@/api/jobs";
import type { Job } from "@/api/types";

/** Saves the file at a signed address, without leaving the page. */
export function download(url: string) {
  Object.assign(document.createElement("a"), { href: url, download: "" }).click();
}

/** Waits for a job whose result is a file, and saves that. */
export async function downloadResult(started: Job) {
  const job = await finished(started);
  if (!job.download_url) throw new Error(job.error ?? "The export was cancelled.");
  download(job.download_url);
}
