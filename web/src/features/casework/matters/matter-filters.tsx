import { useQuery } from "@tanstack/react-query";
import { useSearchParams } from "react-router";
import { markOptions } from "@/components/badge";
import { ClearFilters, Filter } from "@/components/filter";
import { SearchBox, Toolbar } from "@/components/search-box";
import { optionsFrom } from "@/components/select";
import { peopleOptions, useColleagues } from "@/features/accounts";
import { PRIORITIES } from "@/features/tickets";
import { oneOf, useUrlState } from "@/lib/url-state";
import { entryOptions, useCatalogue } from "../catalogue/queries";
import { allClientsQuery, clientOption } from "../clients/queries";
import { MATTER_STATUSES } from "./marks";
import type { MatterFilter } from "./queries";

/** The address's filters, as the API names them. With none, the list is of what is not closed. */
export function useMatterFilter(): MatterFilter {
  const [params] = useSearchParams();
  const text = (name: string) => params.get(name) || undefined;
  return {
    q: text("q"),
    status: text("status") === "all" ? undefined : (oneOf(MATTER_STATUSES, params.get("status")) ?? "active"),
    client_id: text("client"),
    type: text("type"),
    assignee: text("assignee"),
    priority: oneOf(PRIORITIES, params.get("priority")),
    overdue: text("due") === "overdue" || undefined,
  };
}

export function MatterFilters() {
  const [q, setQ] = useUrlState("q");
  const { matter_types } = useCatalogue();
  const { data: clients = [] } = useQuery(allClientsQuery);
  const assignees = [...optionsFrom({ me: "Assigned to me", none: "Unassigned" }), ...peopleOptions(useColleagues())];
  const statuses = [...markOptions(MATTER_STATUSES), { value: "all", label: "Any status" }];
  return (
    <div className="flex flex-col gap-2">
      <Toolbar>
        <SearchBox label="Search matters" value={q} onChange={setQ} />
        <ClearFilters />
      </Toolbar>
      <Toolbar>
        <Filter name="status" label="Status" any="Not closed" options={statuses} />
        <Filter name="client" label="Client" any="All clients" options={clients.map(clientOption)} />
        <Filter name="type" label="Type" any="Any type" options={entryOptions(matter_types)} />
        <Filter name="assignee" label="Assignee" any="Any assignee" options={assignees} />
        <Filter name="priority" label="Priority" any="Any priority" options={markOptions(PRIORITIES)} />
        <Filter name="due" label="Due date" any="Any due date" options={optionsFrom({ overdue: "Overdue" })} />
      </Toolbar>
    </div>
  );
}
