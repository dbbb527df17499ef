import { useSuspenseQuery } from "@tanstack/react-query";
import { CircleCheck, Pencil, RotateCcw } from "lucide-react";
import { useState } from "react";
import { Button } from "@/components/button";
import { Notice } from "@/components/notice";
import { Page } from "@/components/page";
import { useCan } from "@/features/accounts/me";
import { useShowing } from "@/features/assistant/in-view";
import { TicketMatters } from "@/features/matters/ticket-matters";
import { pathText } from "@/features/projects/tree";
import { EvidenceButton } from "@/features/proof/evidence-button";
import { AffectedWork } from "@/features/reliances/affected-work";
import { formatDateTime } from "@/lib/format";
import { useRouteId } from "@/lib/url-state";
import { useAction } from "@/lib/use-action";
import { Participants } from "./participants";
import { Properties } from "./properties";
import { LIVE, ticketQuery, type Ticket } from "./queries";
import { saveTicket } from "./save";
import { TicketChange } from "./ticket-change";
import { EditDialog, ResolveDialog } from "./ticket-dialogs";
import { Timeline } from "./timeline";

export function Component() {
  const { data: ticket } = useSuspenseQuery({ ...ticketQuery(useRouteId()), ...LIVE });
  return <TicketPage key={ticket.id} ticket={ticket} />;
}

function TicketPage({ ticket }: { ticket: Ticket }) {
  const { id, number, title, source, resolution } = ticket;
  const canEdit = useCan("tickets:write");
  const [dialog, setDialog] = useState<"edit" | "resolve">();
  const close = () => setDialog(undefined);
  const reopen = useAction(() => saveTicket(ticket, { status: "reopened" }));
  useShowing("ticket_id", id, `#${number} ${title}`);

  const actions = (
    <>
      <EvidenceButton ticketId={id} />
      {canEdit && (
        <>
          <Button icon={<Pencil />} onClick={() => setDialog("edit")}>
            Edit
          </Button>
          <Button
            variant={resolution ? "secondary" : "primary"}
            icon={resolution ? <RotateCcw /> : <CircleCheck />}
            busy={reopen.isPending}
            onClick={() => (resolution ? reopen.mutate() : setDialog("resolve"))}
          >
            {resolution ? "Reopen" : "Resolve"}
          </Button>
        </>
      )}
    </>
  );
  return (
    <Page
      title={title}
      crumbs={[{ label: "Tickets", to: "/tickets" }, { label: `#${number}` }]}
      about={pathText([source.project_name, ...source.jurisdiction_path])}
      actions={actions}
    >
      {resolution && (
        <Notice tone="good" title={`Resolved by ${resolution.by.name} on ${formatDateTime(resolution.at)}`}>
          <p dir="auto" className="whitespace-pre-line">
            {resolution.text}
          </p>
        </Notice>
      )}
      <Properties ticket={ticket} onEdit={() => setDialog("edit")} />
      <div className="grid items-start gap-x-8 gap-y-6 lg:grid-cols-[minmax(0,5fr)_minmax(0,6fr)]">
        <div className="flex min-w-0 flex-col gap-6">
          <TicketChange ticket={ticket} />
          <AffectedWork revisionId={ticket.revision_id} />
          <TicketMatters ticketId={id} />
          <Participants ticket={ticket} />
        </div>
        <Timeline ticket={ticket} />
      </div>
      {dialog === "edit" && <EditDialog ticket={ticket} onClose={close} />}
      {dialog === "resolve" && <ResolveDialog ticket={ticket} onClose={close} />}
    </Page>
  );
}
