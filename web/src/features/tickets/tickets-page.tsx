import { useInfiniteQuery } from "@tanstack/react-query";
import { MessageSquare, SearchX, Ticket as TicketIcon } from "lucide-react";
import { Link, useSearchParams } from "react-router";
import { answer, api } from "@/api/client";
import { pagedQuery } from "@/api/paging";
import { LIVE } from "@/api/polling";
import { Badge } from "@/components/badge";
import { Button } from "@/components/button";
import { Rows } from "@/components/card";
import { Page } from "@/components/page";
import { PagedList } from "@/components/paged-list";
import { Empty } from "@/components/states";
import { pathText } from "@/features/monitor";
import { Standing, STATUSES } from "./marks";
import type { Ticket } from "./queries";
import { TicketFilters, useTicketFilter } from "./ticket-filters";

const LABELS_SHOWN = 3;

export function Component() {
  const filter = useTicketFilter();
  const tickets = useInfiniteQuery({
    ...pagedQuery(["tickets", "list", filter], (cursor) =>
      answer(api.GET("/tickets", { params: { query: { ...filter, cursor } } })),
    ),
    ...LIVE,
  });
  return (
    <Page title="Tickets" about="The changes that your team is acting on, and what it decided.">
      <TicketFilters />
      <PagedList query={tickets} empty={<NoTickets unresolvedOnly={filter.status === "unresolved"} />}>
        {(items) => (
          <Rows label="Tickets">
            {items.map((ticket) => (
              <Row key={ticket.id} ticket={ticket} />
            ))}
          </Rows>
        )}
      </PagedList>
    </Page>
  );
}

function NoTickets({ unresolvedOnly }: { unresolvedOnly: boolean }) {
  const [params] = useSearchParams();
  const resolvedToo = unresolvedOnly && (
    <Button asChild>
      <Link to={{ search: new URLSearchParams({ ...Object.fromEntries(params), status: "all" }).toString() }}>
        Include resolved tickets
      </Link>
    </Button>
  );
  if ([...params].some(([name, value]) => name !== "status" || value !== "all")) {
    return (
      <Empty icon={SearchX} title="No ticket matches" action={resolvedToo}>
        Try fewer words, or fewer filters.
      </Empty>
    );
  }
  const actions = (
    <>
      <Button asChild variant="primary">
        <Link to="/?triage=needed">See the changes to decide</Link>
      </Button>
      {resolvedToo}
    </>
  );
  return (
    <Empty icon={TicketIcon} title={unresolvedOnly ? "No unresolved tickets" : "No tickets yet"} action={actions}>
      A ticket is made from a change, with one click or by a project’s rule.
    </Empty>
  );
}

function Row({ ticket }: { ticket: Ticket }) {
  const { id, number, title, status, labels, source, comment_count } = ticket;
  return (
    <li className="flex flex-wrap items-center gap-x-6 gap-y-2">
      <div className="min-w-0 flex-1 basis-80">
        <div className="flex flex-wrap items-center gap-x-2 gap-y-1">
          <Link to={`/tickets/${id}`} className="stretched min-w-0 font-medium">
            <span className="mr-1 font-normal text-muted tabular-nums">#{number}</span> <bdi>{title}</bdi>
          </Link>
          {labels.slice(0, LABELS_SHOWN).map((label) => (
            <Badge key={label}>{label}</Badge>
          ))}
          {labels.length > LABELS_SHOWN && <Badge>+{labels.length - LABELS_SHOWN}</Badge>}
        </div>
        <p className="mt-0.5 truncate text-[0.8125rem] text-muted">
          {source.name} · {pathText([source.project_name, ...source.jurisdiction_path])}
        </p>
      </div>
      <Standing of={ticket} status={STATUSES[status]}>
        {comment_count > 0 && (
          <span className="flex items-center gap-1">
            <MessageSquare role="img" aria-label="Comments:" />
            {comment_count}
          </span>
        )}
      </Standing>
    </li>
  );
}
