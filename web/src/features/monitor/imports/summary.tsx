import type { ReactNode } from "react";
import { Link } from "react-router";
import { answer, api, byId } from "@/api/client";
import { cancelJob } from "@/api/jobs";
import { Button } from "@/components/button";
import { Card } from "@/components/card";
import { count, formatNumber } from "@/lib/format";
import { useAction } from "@/lib/use-action";
import type { Import, Preview } from "./words";

function leftOut({ existing, repeated, refused }: Preview["counts"]) {
  const parts = [
    existing > 0 && `${formatNumber(existing)} already watched`,
    repeated > 0 && `${formatNumber(repeated)} listed twice`,
    refused > 0 && `${formatNumber(refused)} that cannot be imported`,
  ].filter(Boolean);
  return parts.length > 0 ? `Left out: ${parts.join(", ")}.` : "No row is left out.";
}

/** Where the import stands, and the next step. */
export function Summary({ item, preview }: { item: Import; preview: Preview }) {
  const { id, status, error, job_id, project_id } = item;
  const { counts, new_jurisdictions } = preview;
  const start = useAction(() => answer(api.POST("/imports/{id}/start", byId(id))));
  const stop = useAction(cancelJob);
  const startButton = (label: string) => (
    <Button variant="primary" busy={start.isPending} onClick={() => start.mutate()}>
      {label}
    </Button>
  );
  const projectButton = (
    <Button asChild variant="primary">
      <Link to={`/projects/${project_id}`}>Open the project</Link>
    </Button>
  );
  const total = counts.added + counts.new;
  const soFar = `${formatNumber(counts.added)} of ${count(total, "source")} added`;

  if (status === "importing") {
    const stopButton = job_id && (
      <Button
        busy={stop.isPending || (stop.isSuccess && stop.variables === job_id)}
        onClick={() => stop.mutate(job_id)}
      >
        Stop
      </Button>
    );
    return (
      <Frame title={soFar} action={stopButton}>
        <progress
          aria-label="Sources added"
          value={counts.added}
          max={total || 1}
          className="block h-3 w-full accent-accent"
        />
        <p className="mt-1">You can leave this page. The import goes on.</p>
      </Frame>
    );
  }
  if (status === "stopped") {
    return (
      <Frame title={`Stopped, with ${soFar}`} action={startButton("Add the rest")}>
        {error ?? "Those that were added are being watched."}
      </Frame>
    );
  }
  if (status === "done") {
    return (
      <Frame title={`${count(counts.added, "source")} added`} action={projectButton}>
        {leftOut(counts)} {counts.added > 10 && "First checks are spread out, about one a second."}
      </Frame>
    );
  }
  if (counts.new + new_jurisdictions === 0) {
    return (
      <Frame title="There is nothing to add" action={projectButton}>
        {leftOut(counts)}
      </Frame>
    );
  }
  const jurisdictions = new_jurisdictions > 0 ? ` and ${count(new_jurisdictions, "jurisdiction")}` : "";
  return (
    <Frame
      title={`${count(counts.new, "source")}${jurisdictions} will be added`}
      action={startButton(counts.new > 0 ? `Import ${count(counts.new, "source")}` : "Import")}
    >
      {leftOut(counts)} {counts.with_notes > 0 && `Read the notes on ${count(counts.with_notes, "row")} first.`}
    </Frame>
  );
}

function Frame({ title, action, children }: { title: string; action: ReactNode; children: ReactNode }) {
  return (
    <Card className="flex flex-wrap items-center gap-x-6 gap-y-3 p-4 sm:p-5">
      <div className="min-w-0 flex-1 basis-64">
        <h2 aria-live="polite" className="text-base font-semibold">
          {title}
        </h2>
        <div className="mt-1 text-muted">{children}</div>
      </div>
      {action}
    </Card>
  );
}
