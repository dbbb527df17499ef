import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { answer, api, byId } from "@/api/client";
import { reasonOf } from "@/api/error";
import { upload } from "@/api/upload";
import { addFeed } from "../queries";

async function addFile(id: string, file: File) {
  const upload_id = await upload(file, async ({ size }) => {
    const started = await answer(api.POST("/knowledge-bases/{id}/uploads", { ...byId(id), body: { size } }));
    return { id: started.upload_id, upload_url: started.upload_url };
  });
  await addFeed(id, { kind: "file", upload_id, file_name: file.name });
}

/** Adds files one after another. One that is refused does not stop the rest. */
export function useUploads(baseId: string) {
  const [progress, setProgress] = useState("");
  const sending = useMutation({
    mutationFn: async (files: File[]) => {
      const refusals: string[] = [];
      for (const [index, file] of files.entries()) {
        setProgress(`Uploading ${file.name} (${index + 1} of ${files.length})…`);
        await addFile(baseId, file).catch((error: unknown) => refusals.push(`${file.name}: ${reasonOf(error)}`));
      }
      return refusals;
    },
  });
  return { send: sending.mutate, progress: sending.isPending && progress, refusals: sending.data ?? [] };
}
