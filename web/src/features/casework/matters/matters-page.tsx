import { useInfiniteQuery } from "@tanstack/react-query";
import { Briefcase, Plus, SearchX } from "lucide-react";
import { Link, useSearchParams } from "react-router";
import { LIVE } from "@/api/polling";
import { Button } from "@/components/button";
import { Rows } from "@/components/card";
import { Page } from "@/components/page";
import { PagedList } from "@/components/paged-list";
import { Empty } from "@/components/states";
import { useCan } from "@/features/accounts";
import { Standing } from "@/features/tickets";
import { useWithParam } from "@/lib/url-state";
import { clientAndType, MATTER_STATUSES, MatterName, Restricted } from "./marks";
import { MatterFilters, useMatterFilter } from "./matter-filters";
import { mattersQuery, type Matter } from "./queries";

export function Component() {
  const [params] = useSearchParams();
  const withParam = useWithParam();
  const filter = useMatterFilter();
  const matters = useInfiniteQuery({ ...mattersQuery(filter), ...LIVE });
  const open = useCan("matters:write") && (
    <Button asChild variant="primary" icon={<Plus />}>
      <Link to="/matters/new">Open a matter</Link>
    </Button>
  );
  const closedToo = filter.status === "active" && (
    <Button asChild>
      <Link to={withParam("status", "all")}>Include closed matters</Link>
    </Button>
  );
  const empty = [...params].some(([name, value]) => name !== "status" || value !== "all") ? (
    <Empty icon={SearchX} title="No matter matches" action={closedToo}>
      Try fewer words, or fewer filters.
    </Empty>
  ) : (
    <Empty
      icon={Briefcase}
      title={closedToo ? "No open matters" : "No matters yet"}
      action={
        <>
          {open}
          {closedToo}
        </>
      }
    >
      A matter holds one piece of work for a client: its parties, its documents and the changes in the law that bear on
      it.
    </Empty>
  );
  return (
    <Page title="Matters" about="Your work for clients, with the documents that it rests on." actions={open}>
      <MatterFilters />
      <PagedList query={matters} empty={empty}>
        {(items) => (
          <Rows label="Matters">
            {items.map((matter) => (
              <Row key={matter.id} matter={matter} />
            ))}
          </Rows>
        )}
      </PagedList>
    </Page>
  );
}

function Row({ matter }: { matter: Matter }) {
  return (
    <li className="flex flex-wrap items-center gap-x-6 gap-y-2">
      <div className="min-w-0 flex-1 basis-80">
        <div className="flex flex-wrap items-center gap-x-2 gap-y-1">
          <Link to={`/matters/${matter.id}`} className="stretched min-w-0 font-medium">
            <MatterName matter={matter} />
          </Link>
          <Restricted matter={matter} />
        </div>
        <p className="mt-0.5 truncate text-[0.8125rem] text-muted">{clientAndType(matter)}</p>
      </div>
      <Standing of={matter} status={MATTER_STATUSES[matter.status]} />
    </li>
  );
}
