import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { reasonOf } from "@/api/error";

/** Sends files one after another. One that is refused does not stop the rest. */
export function useUploads<Upload extends { file: File }>(send: (upload: Upload) => Promise<unknown>) {
  const [progress, setProgress] = useState("");
  const sending = useMutation({
    mutationFn: async (files: Upload[]) => {
      const refusals: { name: string; reason: string }[] = [];
      for (const [index, upload] of files.entries()) {
        const { file } = upload;
        setProgress(`Uploading ${file.name} (${index + 1} of ${files.length})…`);
        await send(upload).catch((error: unknown) => refusals.push({ name: file.name, reason: reasonOf(error) }));
      }
      return refusals;
    },
  });
  return { send: sending.mutate, progress: sending.isPending && progress, refusals: sending.data ?? [] };
}
