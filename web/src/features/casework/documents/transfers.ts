import { useSyncExternalStore } from "react";
import { answer, api, byId } from "@/api/client";
import { ApiError } from "@/api/error";
import { queryClient } from "@/api/query-client";

const AT_ONCE = 3;

export interface Destination {
  matter_id: string;
  category?: string;
  /** For a new version. */
  document_id?: string;
}

/** A file on its way from this browser. It is kept here, so that it goes on while other screens are open. */
export interface Transfer {
  key: number;
  file: File;
  to: Destination;
  stop: AbortController;
  /** From 0 to 1, once its turn has come. */
  sent?: number;
  documentId?: string;
  failure?: string;
}

let transfers: Transfer[] = [];
let lastKey = 0;
const listeners = new Set<() => void>();

const warn = (event: Event) => event.preventDefault();

function publish(next: Transfer[]) {
  transfers = next;
  if (next.some(({ failure }) => !failure)) addEventListener("beforeunload", warn);
  else removeEventListener("beforeunload", warn);
  listeners.forEach((listener) => listener());
}

const update = ({ key }: Transfer, news: Partial<Transfer>) =>
  publish(transfers.map((other) => (other.key === key ? { ...other, ...news } : other)));

const forget = ({ key }: Transfer) => publish(transfers.filter((other) => other.key !== key));

/** `fetch` cannot tell how much it has sent. */
function put(url: string, transfer: Transfer) {
  return new Promise<void>((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.upload.onprogress = ({ loaded, total }) => update(transfer, { sent: total ? loaded / total : 1 });
    request.onloadend = () =>
      request.status >= 200 && request.status < 300 ? resolve() : reject(new ApiError(request.status));
    transfer.stop.signal.throwIfAborted();
    transfer.stop.signal.addEventListener("abort", () => request.abort());
    request.open("PUT", url);
    request.send(transfer.file);
  });
}

async function run(transfer: Transfer) {
  const { file, to } = transfer;
  let started: string | undefined;
  try {
    const body = { ...to, file_name: file.name, size: file.size };
    const { id, upload_url } = await answer(api.POST("/documents", { body }));
    started = id;
    update(transfer, { documentId: id });
    await put(upload_url, transfer);
    await queryClient.invalidateQueries();
    forget(transfer);
  } catch (error) {
    // Or the document would be shown as uploading until its address expires.
    if (started) await api.POST("/documents/{id}/cancel", byId(started)).catch(() => undefined);
    update(transfer, { failure: error instanceof Error ? error.message : "It could not be uploaded." });
    void queryClient.invalidateQueries();
  }
  advance();
}

function advance() {
  const running = transfers.filter(({ sent, failure }) => sent !== undefined && !failure).length;
  for (const next of transfers.filter(({ sent }) => sent === undefined).slice(0, Math.max(AT_ONCE - running, 0))) {
    update(next, { sent: 0 });
    void run(next);
  }
}

export function sendFiles(files: File[], to: Destination) {
  publish([...transfers, ...files.map((file) => ({ key: ++lastKey, file, to, stop: new AbortController() }))]);
  advance();
}

export function cancelTransfer(transfer: Transfer) {
  transfer.stop.abort();
  forget(transfer);
}

function subscribe(listener: () => void) {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export const useTransfers = () => useSyncExternalStore(subscribe, () => transfers);
