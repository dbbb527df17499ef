import { answer, api, byId } from "./client";
import { POLL_MS } from "./polling";
import type { Job } from "./types";

export const isRunning = (job: Pick<Job, "status">) => job.status === "queued" || job.status === "running";

/** For `refetchInterval`: asks again until the job has ended. */
export const whileRunning = ({ state }: { state: { data?: Pick<Job, "status"> } }) =>
  state.data && isRunning(state.data) ? POLL_MS : false;

export const cancelJob = (id: string) => answer(api.POST("/jobs/{id}/cancel", byId(id)));

/** The job once it has ended, in whatever way. */
export async function finished(job: Job): Promise<Job> {
  while (isRunning(job)) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    job = await answer(api.GET("/jobs/{id}", byId(job.id)));
  }
  return job;
}
