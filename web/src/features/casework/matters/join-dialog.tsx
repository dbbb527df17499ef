import { useInfiniteQuery } from "@tanstack/react-query";
import { Briefcase } from "lucide-react";
import { useState } from "react";
import { answer, api } from "@/api/client";
import { Badge } from "@/components/badge";
import { Button } from "@/components/button";
import { Rows } from "@/components/card";
import { Dialog } from "@/components/dialog";
import { PagedList } from "@/components/paged-list";
import { SearchBox, Toolbar } from "@/components/search-box";
import { Empty } from "@/components/states";
import { useAction } from "@/lib/use-action";
import { clientAndType, MatterName } from "./marks";
import { byLink, mattersQuery, type Matter } from "./queries";

export default function JoinDialog({
  ticketId,
  linked,
  onClose,
}: {
  ticketId: string;
  linked: Matter[];
  onClose: () => void;
}) {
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
