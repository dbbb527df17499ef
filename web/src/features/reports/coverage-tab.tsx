import { useQuery } from "@tanstack/react-query";
import { Download, FolderOpen } from "lucide-react";
import { useState } from "react";
import { Link } from "react-router";
import { answer, api, byId } from "@/api/client";
import { cancelJob, isRunning, whileRunning } from "@/api/jobs";
import type { Job, Schemas } from "@/api/types";
import { Button } from "@/components/button";
import { CopyBox } from "@/components/copy-box";
import { fieldsOf } from "@/components/form/fields";
import { FieldRow, Form, FormSection, Submit } from "@/components/form/form";
import { useApiForm } from "@/components/form/use-api-form";
import { Notice } from "@/components/notice";
import { Empty, Loaded } from "@/components/states";
import { allProjectsQuery } from "@/features/monitor";
import { downloadResult } from "@/lib/download";
import { today } from "@/lib/format";
import { useAction } from "@/lib/use-action";
import { useScope } from "./scope";

const Field = fieldsOf<Schemas["NewCoverageReport"]>();

export function Component() {
  const projects = useQuery(allProjectsQuery);
  return (
    <Loaded query={projects}>
      {(all) =>
        all.length > 0 ? (
          <Request projects={all.map(({ id, name }) => ({ value: id, label: name }))} />
        ) : (
          <Empty icon={FolderOpen} title="There is no project to report on">
            <Link to="/projects" className="link">
              Start a project
            </Link>
            , and this shows how its sources were watched.
          </Empty>
        )
      }
    </Loaded>
  );
}

/** The first and the last day of the last whole quarter. */
function lastQuarter() {
  const now = new Date(today());
  const month = now.getUTCMonth() - (now.getUTCMonth() % 3);
  const day = (month: number, date: number) =>
    new Date(Date.UTC(now.getUTCFullYear(), month, date)).toISOString().slice(0, 10);
  return { from: day(month - 3, 1), to: day(month, 0) };
}

function Request({ projects }: { projects: { value: string; label: string }[] }) {
  const [started, setStarted] = useState<{ job: Job; fileName: string }>();
  const form = useApiForm({
    values: { project_id: useScope().project_id ?? projects[0]?.value ?? "", ...lastQuarter() },
    submit: async (body) => ({
      job: await answer(api.POST("/reports/coverage", { body })),
      fileName: `coverage-${body.from}-to-${body.to}.zip`,
    }),
    onDone: setStarted,
  });
  return (
    <Form form={form}>
      <FormSection
        title="Prove coverage"
        about="A signed PDF and CSV for an auditor: each source’s schedule, checks, gaps, pauses, ignore rules and unread parts as they were then, and what became of each change."
      >
        <Field.Select name="project_id" label="Project" options={projects} />
        <FieldRow>
          <Field.Text name="from" label="First day" type="date" required="Choose a day." />
          <Field.Text name="to" label="Last day" type="date" required="Choose a day." />
        </FieldRow>
        <Submit form={form} label="Make report" />
        {started && <Progress key={started.job.id} {...started} />}
      </FormSection>
    </Form>
  );
}

function Progress({ job: first, fileName }: { job: Job; fileName: string }) {
  const load = () => answer(api.GET("/jobs/{id}", byId(first.id)));
  const { data: job = first } = useQuery({
    queryKey: ["jobs", first.id],
    queryFn: load,
    refetchInterval: whileRunning,
  });
  const key = useQuery({ queryKey: ["evidence-key"], queryFn: () => answer(api.GET("/evidence/key")) });
  const cancel = useAction(() => cancelJob(job.id));
  // An address is good for 15 minutes, so each download asks for a new one.
  const save = useAction(async () => downloadResult(await load()));

  if (isRunning(job)) {
    const stop = (
      <Button size="small" busy={cancel.isPending} onClick={() => cancel.mutate()}>
        Cancel
      </Button>
    );
    return <Notice action={stop}>{job.progress ?? "Waiting to start"}…</Notice>;
  }
  if (job.status !== "done") return <Notice tone="bad">{job.error ?? "The report was cancelled."}</Notice>;
  const action = (
    <Button size="small" icon={<Download />} busy={save.isPending} onClick={() => save.mutate()}>
      Download
    </Button>
  );
  return (
    <>
      <Notice tone="good" title="The report is ready" action={action}>
        Whoever receives it can check, without an account, that nothing in it was altered. Send them the line below by
        another route than the file.
      </Notice>
      {key.data && (
        <CopyBox
          label="Command that checks the report"
          value={`legalwatchdog verify ${fileName} --key ${key.data.fingerprint}`}
        />
      )}
    </>
  );
}
