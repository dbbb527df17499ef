import { answer, api } from "./client";
import { ApiError, send } from "./error";

/** Asks where to put a file. */
export type StartUpload = (file: { file_name: string; size: number }) => Promise<{ id: string; upload_url: string }>;

const startSourceFile: StartUpload = (body) => answer(api.POST("/uploads", { body }));

const uploaded = new WeakMap<File, string>();

/** Uploads a file, once however often it is asked for, and gives the upload's id. */
export async function upload(file: File, start = startSourceFile): Promise<string> {
  const known = uploaded.get(file);
  if (known) return known;
  const { id, upload_url } = await start({ file_name: file.name, size: file.size });
  const response = await send(new Request(upload_url, { method: "PUT", body: file }));
  if (!response.ok) throw new ApiError(response.status, await response.json().catch(() => undefined));
  uploaded.set(file, id);
  return id;
}
