import { useMutation, useQuery } from "@tanstack/react-query";
import { answer, publicApi } from "@/api/client";
import { ApiError } from "@/api/error";
import { Button } from "@/components/button";
import { CopyBox } from "@/components/copy-box";
import { Notice } from "@/components/notice";
import { Loading } from "@/components/states";
import { EntryFrame } from "@/features/accounts";
import type { Visit } from "./visit";

/** What a guest is invited to. */
export interface Entrance {
  routes: "/guest" | "/portal";
  place: "ticket" | "matter";
  /** It ends "The organisation asks you to…". */
  asks: string;
  /** What a guest writes there. */
  writes: string;
}

interface Props {
  entrance: Entrance;
  token: string;
  /** Left out once a visit has ended. */
  onEnter?: (visit: Visit) => void;
  /** What was being written when the visit ended. */
  unsent?: string;
}

/** Opening this spends nothing, as mail scanners open links. Only the button does. */
export function Landing({ entrance: { routes, place, asks, writes }, token, onEnter, unsent }: Props) {
  const request = { body: { token } };
  const link = useQuery({
    queryKey: ["guest", token, "link"],
    queryFn: () => answer(publicApi.POST(`${routes}/link`, request)),
    gcTime: 0,
  });
  const enter = useMutation({
    mutationFn: () => answer(publicApi.POST(`${routes}/session`, request)),
    meta: { readOnly: true },
    onSuccess: (visit) => onEnter?.(visit),
    onError: () => link.refetch(),
  });
  const ask = useMutation({ mutationFn: () => answer(publicApi.POST(`${routes}/fresh-link`, request)) });

  const kept = unsent && (
    <div className="space-y-1.5">
      <p className="font-medium">Your {writes} was not sent</p>
      <CopyBox label={`Your unsent ${writes}`} value={unsent} />
    </div>
  );
  if (link.error) {
    const passing = link.error instanceof ApiError && link.error.isPassing;
    return (
      <EntryFrame
        title={passing ? `The ${place} could not be reached` : "This link does not work"}
        about={link.error.message}
        footer={!passing && `If you still need the ${place}, ask the person who invited you.`}
        tenant={link.data?.organisation_id}
      >
        {passing && <Button onClick={() => void link.refetch()}>Try again</Button>}
        {kept}
      </EntryFrame>
    );
  }
  if (!link.data) return <Loading />;

  const { state, organisation_id, organisation_name } = link.data;
  if (state === "ready" && onEnter) {
    return (
      <EntryFrame
        title={`You are invited to a ${place}`}
        about={`${organisation_name} asks you to ${asks}. You need no account.`}
        footer={`The link works once, and keeps the ${place} open in this browser for 24 hours.`}
        tenant={organisation_id}
      >
        {enter.error && <Notice tone="bad">{enter.error.message}</Notice>}
        <Button variant="primary" className="h-11" busy={enter.isPending} onClick={() => enter.mutate()}>
          Open the {place}
        </Button>
      </EntryFrame>
    );
  }
  const reason = state === "expired" ? "This link has expired" : "This link has been used";
  return (
    <EntryFrame
      title={onEnter ? reason : "Your visit has ended"}
      about={`Each link from ${organisation_name} works once, for a limited time. A fresh one can be sent to the address that was invited.`}
      tenant={organisation_id}
    >
      {ask.error && <Notice tone="bad">{ask.error.message}</Notice>}
      {ask.isSuccess ? (
        <Notice tone="good" title="A fresh link is on its way">
          Look in your inbox, and in your spam folder.
        </Notice>
      ) : (
        <Button variant="primary" className="h-11" busy={ask.isPending} onClick={() => ask.mutate()}>
          Send me a fresh link
        </Button>
      )}
      {kept}
    </EntryFrame>
  );
}
