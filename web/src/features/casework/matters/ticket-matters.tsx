import { useInfiniteQuery } from "@tanstack/react-query";
import { Briefcase, Link2, Plus, Unlink } from "lucide-react";
import { useState } from "react";
import { Link } from "react-router";
import { answer, api } from "@/api/client";
import { itemsOf } from "@/api/paging";
import { Badge, MarkBadge } from "@/components/badge";
import { Button, IconButton } from "@/components/button";
import { Rows } from "@/components/card";
import { Dialog } from "@/components/dialog";
import { Section } from "@/components/page";
import { PagedList } from "@/components/paged-list";
import { SearchBox, Toolbar } from "@/components/search-box";
import { Empty } from "@/components/states";
import { useCan } from "@/features/accounts";
import { useAction } from "@/lib/use-action";
import { clientAndType, MATTER_STATUSES, MatterName } from "./marks";
import { byLink, mattersQuery, type Matter } from "./queries";
import { useUnlink } from "./use-unlink";

/** On a ticket's page: the matters that it bears on. */
export function TicketMatters({ ticketId }: { ticketId: string }) {
  const canEdit = useCan("matters:write");
  const matters = useInfiniteQuery(mattersQuery({ ticket_id: ticketId }));
  const [joining, setJoining] = useState(false);
  const unlink = useUnlink();
  const actions = canEdit && (
    <>
      <Button size="small" icon={<Link2 />} onClick={() => setJoining(true)}>
        Join a matter
      </Button>
      <Button asChild size="small" icon={<Plus />}>
        <Link to={`/matters/new?ticket=${ticketId}`}>Open a matter</Link>
      </Button>
    </>
  );
  return (
    <Section title="Matters" actions={actions}>
      <PagedList
        query={matters}
        empty={<p className="-mt-2 text-muted">None. Link the work that this change bears on.</p>}
      >
        {(items) => (
          <Rows label="Linked matters">
            {items.map((matter) => (
              <li key={matter.id} className="flex items-center gap-2">
                <div className="min-w-0 flex-1">
                  <Link to={`/matters/${matter.id}`} className="stretched font-medium">
                    <MatterName matter={matter} />
                  </Link>
                  <p className="truncate text-[0.8125rem] text-muted">{clientAndType(matter)}</p>
                </div>
                <MarkBadge mark={MATTER_STATUSES[matter.status]} />
                {canEdit && (
                  <IconButton
                    label={`Unlink ${matter.reference}`}
                    icon={<Unlink />}
                    className="relative"
                    onClick={() => unlink(matter.id, ticketId)}
                  />
                )}
              </li>
            ))}
          </Rows>
        )}
      </PagedList>
      {joining && <JoinDialog ticketId={ticketId} linked={itemsOf(matters.data)} onClose={() => setJoining(false)} />}
    </Section>
  );
}

function JoinDialog({ ticketId, linked, onClose }: { ticketId: string; linked: Matter[]; onClose: () => void }) {
  const [q, setQ] = useState("");
  const matters = useInfiniteQuery(mattersQuery(q ? { q, limit: 8 } : { status: "active", limit: 8 }));
  const join = useAction((id: string) => answer(api.PUT("/matters/{id}/tickets/{ticket_id}", byLink(id, ticketId))));
  return (
    <Dialog title="Join a matter" about="The ticket is then listed on that matter’s page." onClose={onClose}>
      <Toolbar>
        <SearchBox label="Search matters" value={q} onChange={setQ} />
      </Toolbar>
      <PagedList query={matters} search={q} empty={<Empty icon={Briefcase} title="No open matters" />}>
        {(items) => (
          <Rows label="Matters">
            {items.map((matter) => (
              <li key={matter.id} className="flex items-center gap-3">
                <div className="min-w-0 flex-1">
                  <p className="font-medium">
                    <MatterName matter={matter} />
                  </p>
                  <p className="truncate text-[0.8125rem] text-muted">{clientAndType(matter)}</p>
                </div>
                {linked.some(({ id }) => id === matter.id) ? (
                  <Badge tone="good">Linked</Badge>
                ) : (
                  <Button
                    size="small"
                    aria-label={`Join ${matter.reference}`}
                    busy={join.isPending && join.variables === matter.id}
                    onClick={() => join.mutate(matter.id, { onSuccess: onClose })}
                  >
                    Join
                  </Button>
                )}
              </li>
            ))}
          </Rows>
        )}
      </PagedList>
    </Dialog>
  );
}
