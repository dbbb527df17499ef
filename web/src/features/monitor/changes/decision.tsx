import { useQuery } from "@tanstack/react-query";
import { CircleSlash, Ticket, Undo2 } from "lucide-react";
import { useState } from "react";
import { Link, useNavigate } from "react-router";
import { answer, api, byId } from "@/api/client";
import { Button } from "@/components/button";
import { Notice } from "@/components/notice";
import { LoadError } from "@/components/states";
import { useCan } from "@/features/accounts";
import { formatDateTime } from "@/lib/format";
import { useAction } from "@/lib/use-action";
import { DismissDialog } from "./dismiss-dialog";
import { makeTickets, useUndismiss } from "./triage";

/** On a change's page: what was decided about it, or the ways to decide. */
export function Decision({ revisionId }: { revisionId: string }) {
  const canDecide = useCan("tickets:write");
  const navigate = useNavigate();
  const [dismissing, setDismissing] = useState(false);
  const triage = useQuery({
    queryKey: ["revisions", revisionId, "triage"],
    queryFn: () => answer(api.GET("/revisions/{id}/triage", byId(revisionId))),
  });
  const undo = useUndismiss();
  const make = useAction(async () => {
    const [ticket] = await makeTickets([revisionId]);
    if (ticket) await navigate(`/tickets/${ticket.id}`);
  });
  if (!triage.data) return triage.error && <LoadError error={triage.error} retry={triage.refetch} />;

  const { state, tickets, dismissal } = triage.data;
  const choices = canDecide && (
    <div className="flex gap-2">
      <Button icon={<CircleSlash />} onClick={() => setDismissing(true)}>
        Dismiss
      </Button>
      <Button variant="primary" icon={<Ticket />} busy={make.isPending} onClick={() => make.mutate()}>
        Make ticket
      </Button>
    </div>
  );
  const undoButton = canDecide && (
    <Button icon={<Undo2 />} busy={undo.isPending} onClick={() => undo.mutate([revisionId])}>
      Undo dismissal
    </Button>
  );
  return (
    <>
      {state === "needed" && (
        <Notice tone="accent" title="This change is still to be decided" action={choices}>
          A ticket records what is done about it. If nothing needs doing, it is dismissed with a reason.
        </Notice>
      )}
      {state === "dismissed" && dismissal && (
        <Notice title={`Dismissed by ${dismissal.by} on ${formatDateTime(dismissal.at)}`} action={undoButton}>
          <p dir="auto">{dismissal.reason}</p>
        </Notice>
      )}
      {state === "ticketed" && (
        <Notice title={tickets.length === 1 ? "This change has a ticket" : "This change has tickets"}>
          {tickets.map(({ id, number, title }) => (
            <Link key={id} to={`/tickets/${id}`} className="link block w-fit py-0.5">
              #{number} {title}
            </Link>
          ))}
        </Notice>
      )}
      {dismissing && <DismissDialog ids={[revisionId]} onClose={() => setDismissing(false)} />}
    </>
  );
}
