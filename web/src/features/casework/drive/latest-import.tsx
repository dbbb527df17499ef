import { skipToken, useQuery, useQueryClient } from "@tanstack/react-query";
import { CloudDownload, LoaderCircle, RefreshCw } from "lucide-react";
import { useEffect } from "react";
import { answer, api, byId } from "@/api/client";
import { cancelJob, isRunning, whileRunning } from "@/api/jobs";
import type { Job, Schemas } from "@/api/types";
import { Button } from "@/components/button";
import { Card } from "@/components/card";
import { Disclosure } from "@/components/disclosure";
import { Notice } from "@/components/notice";
import { useCan } from "@/features/accounts";
import { useAction } from "@/lib/use-action";

function tallyOf({ added, updated, unchanged, skipped_count }: Schemas["DriveTally"]) {
  const counts = Object.entries({ added, updated, unchanged, skipped: skipped_count }).filter(([, count]) => count > 0);
  return counts.map(([what, count]) => `${count} ${what}`).join(", ");
}

function headlineOf(job?: Job) {
  if (job && isRunning(job)) return "Importing from Google Drive…";
  return job?.status === "cancelled" ? "The import from Google Drive was cancelled" : "Latest import from Google Drive";
}

/** How a matter's latest import is going, or went. Absent if there has been none. */
export function LatestImport({ matterId }: { matterId: string }) {
  const client = useQueryClient();
  const canImport = useCan("documents:write");
  const { data: linked } = useQuery({
    queryKey: ["matters", matterId, "drive"],
    queryFn: () => answer(api.GET("/matters/{id}/drive", byId(matterId))),
  });
  const jobId = linked?.job_id;
  // Only whoever began the job can read it. Others see the tally alone.
  const { data: job } = useQuery({
    queryKey: ["jobs", jobId],
    queryFn: jobId ? () => answer(api.GET("/jobs/{id}", byId(jobId))) : skipToken,
    refetchInterval: whileRunning,
  });
  useEffect(() => {
    if (job) void client.invalidateQueries({ queryKey: ["matters", matterId] });
  }, [client, matterId, job]);
  const refresh = useAction(() => answer(api.POST("/matters/{id}/drive/refresh", byId(matterId))));
  const cancel = useAction(cancelJob);
  if (!linked?.chosen.length) return null;

  const { skipped, skipped_count } = linked.tally;
  const running = job && isRunning(job);
  return (
    <Card role="region" aria-label="Import from Google Drive" className="flex flex-col gap-2 px-4 py-3">
      <div className="flex items-center gap-3">
        {running ? (
          <LoaderCircle className="size-5 animate-spin text-muted" />
        ) : (
          <CloudDownload className="size-5 text-muted" />
        )}
        <div role="status" className="min-w-0 flex-1">
          <p className="font-medium">{headlineOf(job)}</p>
          <p className="text-[0.8125rem] text-muted">
            {tallyOf(linked.tally) || (running ? "Looking for files" : "No files")}
          </p>
        </div>
        {running ? (
          <Button size="small" busy={cancel.isPending} onClick={() => cancel.mutate(job.id)}>
            Cancel
          </Button>
        ) : (
          canImport && (
            <Button
              size="small"
              icon={<RefreshCw />}
              title="Fetch what is new or changed"
              busy={refresh.isPending}
              onClick={() => refresh.mutate()}
            >
              Refresh
            </Button>
          )
        )}
      </div>
      {job?.status === "failed" && <Notice tone="bad">{job.error ?? "The import failed."}</Notice>}
      {skipped.length > 0 && (
        <Disclosure title="What was skipped">
          <ul className="space-y-1 pl-5 text-[0.8125rem]">
            {skipped.map(({ name, reason }, index) => (
              <li key={index}>
                <bdi className="font-medium">{name}</bdi>: {reason}
              </li>
            ))}
            {skipped_count > skipped.length && (
              <li className="text-muted">And {skipped_count - skipped.length} more.</li>
            )}
          </ul>
        </Disclosure>
      )}
    </Card>
  );
}
