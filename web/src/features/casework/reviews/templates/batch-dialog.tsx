import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { Link } from "react-router";
import { answer, api, byId } from "@/api/client";
import { cancelJob, isRunning, whileRunning } from "@/api/jobs";
import type { Job } from "@/api/types";
import { Button } from "@/components/button";
import { Dialog } from "@/components/dialog";
import { fieldsOf } from "@/components/form/fields";
import { FieldRow } from "@/components/form/form";
import { FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import { Notice } from "@/components/notice";
import { Loading } from "@/components/states";
import { count } from "@/lib/format";
import { useAction } from "@/lib/use-action";
import { catalogueQuery, entryOptions } from "../../catalogue/queries";
import { allClientsQuery, clientOption } from "../../clients/queries";
import type { Template } from "../queries";

const EMPTY = { titles: "", client_id: "", type: "" };
const Field = fieldsOf<typeof EMPTY>();

interface Batch {
  job: Job;
  size: number;
}

export function BatchDialog({ template, onClose }: { template: Template; onClose: () => void }) {
  const clients = useQuery(allClientsQuery).data ?? [];
  const types = useQuery(catalogueQuery).data?.matter_types ?? [];
  const [batch, setBatch] = useState<Batch>();
  const form = useApiForm({
    values: EMPTY,
    submit: async (values) => {
      const titles = values.titles.split("\n").filter((title) => title.trim());
      const body = { titles, client_id: values.client_id || undefined, type: values.type || undefined };
      const job = await answer(api.POST("/review-templates/{id}/batches", { ...byId(template.id), body }));
      return { job, size: titles.length };
    },
    onDone: setBatch,
  });
  if (batch) return <Progress batch={batch} onClose={onClose} />;
  return (
    <FormDialog
      form={form}
      title="Open a batch of matters"
      about={`Each starts with a review from the latest version of “${template.name}”.`}
      submit="Open the matters"
      onClose={onClose}
    >
      <Field.Area name="titles" label="Titles" hint="One matter a line, up to 200." required="Give at least one." />
      <FieldRow>
        <Field.Select
          name="client_id"
          label="Client"
          options={[{ value: "", label: "None" }, ...clients.map(clientOption)]}
        />
        <Field.Select name="type" label="Type" options={entryOptions(types, "None")} />
      </FieldRow>
    </FormDialog>
  );
}

function Progress({ batch, onClose }: { batch: Batch; onClose: () => void }) {
  const { data: job } = useQuery({
    queryKey: ["jobs", batch.job.id],
    queryFn: () => answer(api.GET("/jobs/{id}", byId(batch.job.id))),
    initialData: batch.job,
    refetchInterval: whileRunning,
  });
  const cancel = useAction(() => cancelJob(job.id));
  const running = isRunning(job);
  return (
    <Dialog title="Open a batch of matters" about={running && "It goes on if you close this."} onClose={onClose}>
      {running ? (
        <Loading>{job.progress ?? "Waiting to start"}…</Loading>
      ) : job.status === "done" ? (
        <Notice tone="good">{count(batch.size, "matter was", "matters were")} opened.</Notice>
      ) : (
        <Notice tone={job.error ? "bad" : "neutral"}>
          {job.error ?? "It was stopped. The matters made so far stay."}
        </Notice>
      )}
      <div className="flex justify-end gap-2">
        {running && (
          <Button busy={cancel.isPending} onClick={() => cancel.mutate()}>
            Stop
          </Button>
        )}
        <Button asChild variant="primary">
          <Link to="/matters">Go to matters</Link>
        </Button>
      </div>
    </Dialog>
  );
}
