import { useSuspenseQuery } from "@tanstack/react-query";
import { useNavigate } from "react-router";
import { answer, api } from "@/api/client";
import { useApiForm } from "@/components/form/use-api-form";
import { expectWholeDate } from "@/components/form/whole-date";
import { Page } from "@/components/page";
import { useMe } from "@/features/accounts";
import { ticketQuery, type Ticket } from "@/features/tickets";
import { useUrlState } from "@/lib/url-state";
import { useCatalogue } from "../../catalogue/queries";
import { MatterForm } from "./matter-form";
import { bodyOf, valuesOf } from "./values";

export function Component() {
  const [ticketId] = useUrlState("ticket");
  return ticketId ? <FromTicket id={ticketId} /> : <NewMatter />;
}

function FromTicket({ id }: { id: string }) {
  return <NewMatter ticket={useSuspenseQuery(ticketQuery(id)).data} />;
}

function NewMatter({ ticket }: { ticket?: Ticket }) {
  const me = useMe();
  const navigate = useNavigate();
  const { matter_types } = useCatalogue();
  const form = useApiForm({
    values: valuesOf({ type: matter_types[0]?.key, title: ticket?.title, priority: ticket?.priority }),
    submit: (values) => {
      expectWholeDate("due_date");
      return answer(api.POST("/matters", { body: { ...bodyOf(values, matter_types, me.id), ticket_id: ticket?.id } }));
    },
    onDone: ({ id }) => navigate(`/matters/${id}`, { replace: true }),
  });
  return (
    <Page
      title="Open a matter"
      crumbs={[{ label: "Matters", to: "/matters" }]}
      about={ticket && `Ticket #${ticket.number} will be linked to it.`}
    >
      <MatterForm form={form} back={ticket ? `/tickets/${ticket.id}` : "/matters"} />
    </Page>
  );
}
