import { useSuspenseQuery } from "@tanstack/react-query";
import { Link } from "react-router";
import { answer, byId, publicApi } from "@/api/client";
import { whileRunning } from "@/api/jobs";
import { Notice } from "@/components/notice";
import { Loading } from "@/components/states";
import { EntryFrame } from "@/features/accounts";
import { formatExact } from "@/lib/format";
import { useRouteId } from "@/lib/url-state";

export function Component() {
  const id = useRouteId();
  const { requested_at, finished_at, files_locked } = useSuspenseQuery({
    queryKey: ["organisation-deletions", id],
    queryFn: () => answer(publicApi.GET("/organisation-deletions/{id}", byId(id))),
    refetchInterval: whileRunning,
  }).data;
  const footer = (
    <Link to="/login" className="link">
      Sign in to another organisation
    </Link>
  );
  return (
    <EntryFrame
      title={finished_at ? "The organisation has been deleted" : "The organisation is being deleted"}
      about={`This was asked for on ${formatExact(requested_at)}. The address of this page is your receipt for 90 days.`}
      footer={footer}
    >
      {finished_at ? (
        <Notice tone={files_locked ? "warn" : "good"}>
          Its records and files were removed by {formatExact(finished_at)}.
          {files_locked && " Some snapshots are locked against deletion by the service, and go when the lock ends."}
        </Notice>
      ) : (
        <Loading>Removing its records and files…</Loading>
      )}
    </EntryFrame>
  );
}
