import { useInfiniteQuery } from "@tanstack/react-query";
import { Link2, Plus, Unlink } from "lucide-react";
import { lazy, Suspense, useState } from "react";
import { Link } from "react-router";
import { itemsOf } from "@/api/paging";
import { MarkBadge } from "@/components/badge";
import { Button, IconButton } from "@/components/button";
import { Rows } from "@/components/card";
import { Section } from "@/components/page";
import { PagedList } from "@/components/paged-list";
import { useCan } from "@/features/accounts";
import { clientAndType, MATTER_STATUSES, MatterName } from "./marks";
import { mattersQuery } from "./queries";
import { useUnlink } from "./use-unlink";

const JoinDialog = lazy(() => import("./join-dialog"));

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
      <Suspense>
        {joining && <JoinDialog ticketId={ticketId} linked={itemsOf(matters.data)} onClose={() => setJoining(false)} />}
      </Suspense>
    </Section>
  );
}
