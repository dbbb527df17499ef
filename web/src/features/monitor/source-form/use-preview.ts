import { skipToken, useMutation, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { answer, api, byId } from "@/api/client";
import { cancelJob, isRunning, whileRunning } from "@/api/jobs";
import type { PreviewResult } from "@/api/types";
import { upload } from "@/api/upload";
import type { ApiForm } from "@/components/form/use-api-form";
import { readingOf, type SourceValues } from "./values";

export type Preview = ReturnType<typeof usePreview>;

export const uploadOf = async ({ origin, file }: SourceValues) =>
  origin === "file" && file ? { upload_id: await upload(file) } : {};

/** Equal for two states of the form that would give the same preview. */
export const fingerprint = (values: SourceValues) =>
  JSON.stringify([readingOf(values), values.project_id, values.file?.name, values.file?.lastModified]);

/** Reads what the form describes, without saving it. */
export function usePreview(form: ApiForm<SourceValues>, sourceId?: string) {
  const request = useMutation({
    meta: { readOnly: true },
    mutationFn: async (values: SourceValues) => {
      const body = {
        ...readingOf(values),
        ...(await uploadOf(values)),
        source_id: sourceId,
        project_id: values.project_id || undefined,
      };
      return answer(api.POST("/previews", { body }));
    },
    onError: form.showError,
  });
  const id = request.data?.id;
  const { data: job, error } = useQuery({
    queryKey: ["previews", id],
    queryFn: id ? () => answer(api.GET("/previews/{id}", byId(id))) : skipToken,
    refetchInterval: whileRunning,
    staleTime: "static",
    gcTime: 0,
  });
  const running = request.isPending || (id !== undefined && !error && (!job || isRunning(job)));

  // The last result stays on screen while the next is made, so the page does not jump after each click.
  const [result, setResult] = useState<PreviewResult>();
  if (!running && result !== (job?.result ?? undefined)) setResult(job?.result ?? undefined);

  function stop() {
    // If this fails, the job merely runs to its end unseen.
    if (id && running) cancelJob(id).catch(() => undefined);
    request.reset();
  }

  async function start() {
    form.clearErrors();
    const values = structuredClone({ ...form.fields.getValues(), file: null });
    const complete =
      (sourceId ?? "") !== "" ||
      (await form.fields.trigger(values.origin === "url" ? "url" : "file", { shouldFocus: true }));
    if (!complete) return;
    stop();
    request.mutate({ ...values, file: form.fields.getValues("file") });
  }

  return {
    start: () => void start(),
    stop,
    running,
    progress: job?.progress,
    failure: error?.message ?? job?.error,
    result,
    madeFrom: request.variables && fingerprint(request.variables),
  };
}
