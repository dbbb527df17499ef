import type * as PdfJs from "pdfjs-dist";
import { useEffect, useState } from "react";
import { ApiError, send } from "@/api/error";
import { onThisHost } from "@/lib/download";
import { addressOf } from "../queries";

declare const PDFJS_FOLDER: string;

/** One page of a PDF, or a picture. */
export interface Sheet {
  /** Its width over its height. */
  ratio: number;
  /** Fills the canvas, whatever its size. */
  draw: (canvas: HTMLCanvasElement, signal: AbortSignal) => Promise<void>;
}

async function ofPdf(file: Blob, closed: AbortSignal): Promise<Sheet[]> {
  const pdfjs = (await import(/* @vite-ignore */ `${PDFJS_FOLDER}/legacy/build/pdf.min.mjs`)) as typeof PdfJs;
  pdfjs.GlobalWorkerOptions.workerSrc = `${PDFJS_FOLDER}/legacy/build/pdf.worker.min.mjs`;
  const data = await file.arrayBuffer();
  closed.throwIfAborted();
  const task = pdfjs.getDocument({
    data,
    cMapUrl: `${PDFJS_FOLDER}/cmaps/`,
    standardFontDataUrl: `${PDFJS_FOLDER}/standard_fonts/`,
    wasmUrl: `${PDFJS_FOLDER}/wasm/`,
    // The content security policy allows neither. Scans are then decoded in plain JavaScript.
    useWasm: false,
    isEvalSupported: false,
    verbosity: pdfjs.VerbosityLevel.ERRORS,
  });
  closed.addEventListener("abort", () => void task.destroy());
  const pdf = await task.promise;
  const pages = await Promise.all(Array.from({ length: pdf.numPages }, (_, index) => pdf.getPage(index + 1)));
  return pages.map((page) => {
    const { width, height } = page.getViewport({ scale: 1 });
    async function draw(canvas: HTMLCanvasElement, signal: AbortSignal) {
      const drawing = page.render({ canvas, viewport: page.getViewport({ scale: canvas.width / width }) });
      signal.addEventListener("abort", () => drawing.cancel());
      await drawing.promise;
      // A decoded scan takes tens of megabytes.
      page.cleanup();
    }
    return { ratio: width / height, draw };
  });
}

async function ofPicture(file: Blob, closed: AbortSignal): Promise<Sheet[]> {
  const picture = await createImageBitmap(file);
  closed.addEventListener("abort", () => picture.close());
  async function draw(canvas: HTMLCanvasElement) {
    const { width, height } = canvas;
    const fitted = await createImageBitmap(picture, {
      resizeWidth: width,
      resizeHeight: height,
      resizeQuality: "high",
    });
    canvas.getContext("bitmaprenderer")?.transferFromImageBitmap(fitted);
  }
  return [{ ratio: picture.width / picture.height, draw }];
}

async function open(id: string, version: number, mediaType: string, signal: AbortSignal) {
  const response = await send(new Request(onThisHost(await addressOf(id, version)), { signal }));
  if (!response.ok) throw new ApiError(response.status);
  return (mediaType === "application/pdf" ? ofPdf : ofPicture)(await response.blob(), signal);
}

function reasonOf(error: unknown) {
  if (error instanceof ApiError) return error.message;
  const isLocked = error instanceof Error && error.name === "PasswordException";
  return isLocked ? "Its pages cannot be shown without its password." : "Its pages cannot be shown here.";
}

/** The pages of one version. Give the component a key, so that it starts afresh for another. */
export function useSheets(id: string, version: number, mediaType: string) {
  const [state, setState] = useState<{ sheets?: Sheet[]; failure?: string }>({});
  useEffect(() => {
    const closing = new AbortController();
    const show = (next: typeof state) => closing.signal.aborted || setState(next);
    open(id, version, mediaType, closing.signal).then(
      (sheets) => show({ sheets }),
      (error: unknown) => show({ failure: reasonOf(error) }),
    );
    return () => closing.abort();
  }, [id, version, mediaType]);
  return state;
}
