import { useQuery } from "@tanstack/react-query";
import { X } from "lucide-react";
import { useSearchParams } from "react-router";
import { markOptions } from "@/components/badge";
import { Button } from "@/components/button";
import { SearchBox, Toolbar } from "@/components/search-box";
import { optionsFrom, Select, type Option } from "@/components/select";
import { peopleOptions, useColleagues } from "@/features/accounts";
import { allProjectsQuery, jurisdictionOptions, jurisdictionsQuery } from "@/features/monitor";
import { oneOf } from "@/lib/url-state";
import { PRIORITIES, STATUSES } from "./marks";

const DUE = { overdue: "Overdue", soon: "Due within 7 days", none: "No due date" };

/** The address's filters, as the API names them. With none, the list is of what is still to do. */
export function useTicketFilter() {
  const [params] = useSearchParams();
  const text = (name: string) => params.get(name) || undefined;
  return {
    q: text("q"),
    status: text("status") === "all" ? undefined : (oneOf(STATUSES, params.get("status")) ?? ("unresolved" as const)),
    assignee: text("assignee"),
    priority: oneOf(PRIORITIES, params.get("priority")),
    project_id: text("project"),
    jurisdiction_id: text("jurisdiction"),
    due: oneOf(DUE, params.get("due")),
    due_from: text("from"),
    due_to: text("to"),
    label: text("label"),
  };
}

export function TicketFilters() {
  const [params, setParams] = useSearchParams();
  const get = (name: string) => params.get(name) ?? "";
  function set(values: Record<string, string>) {
    const kept = Object.entries({ ...Object.fromEntries(params), ...values }).filter(([, value]) => value);
    setParams(kept, { replace: true, preventScrollReset: true });
  }

  const people = useColleagues();
  const { data: projects = [] } = useQuery(allProjectsQuery);
  const project = get("project") || (projects.length === 1 ? (projects[0]?.id ?? "") : "");
  const { data: jurisdictions = [] } = useQuery(jurisdictionsQuery(project));

  /** `clears` names the filters that depend on this one. */
  const menu = (name: string, label: string, any: string, options: Option[], clears: string[] = []) => (
    <Select
      aria-label={label}
      className="flex-1 basis-36 sm:max-w-48"
      options={[{ value: "", label: any }, ...options]}
      value={get(name)}
      onChange={({ target }) => set({ ...Object.fromEntries(clears.map((it) => [it, ""])), [name]: target.value })}
    />
  );
  const day = (name: string, label: string) => (
    <label className="flex items-center gap-2 whitespace-nowrap text-muted">
      {label}
      <input
        type="date"
        max="2200-12-31"
        className="control w-40"
        defaultValue={get(name)}
        onChange={({ target }) => set({ [name]: target.value })}
      />
    </label>
  );
  const assignees = [...optionsFrom({ me: "Assigned to me", none: "Unassigned" }), ...peopleOptions(people)];
  const projectOptions = projects.map(({ id, name }) => ({ value: id, label: name }));
  return (
    <div className="flex flex-col gap-2">
      <Toolbar>
        <SearchBox label="Search tickets" value={get("q")} onChange={(q) => set({ q })} />
        {get("label") && (
          <Button icon={<X />} className="max-w-full" onClick={() => set({ label: "" })}>
            <span className="truncate">Label: {get("label")}</span>
          </Button>
        )}
        {params.size > 0 && (
          <Button variant="ghost" onClick={() => setParams({}, { replace: true })}>
            Clear filters
          </Button>
        )}
      </Toolbar>
      <Toolbar>
        {menu("status", "Status", "Unresolved", [...markOptions(STATUSES), { value: "all", label: "Any status" }])}
        {menu("assignee", "Assignee", "Any assignee", assignees)}
        {menu("priority", "Priority", "Any priority", markOptions(PRIORITIES))}
        {menu("project", "Project", "All projects", projectOptions, ["jurisdiction"])}
        {jurisdictions.length > 0 &&
          menu("jurisdiction", "Jurisdiction", "All jurisdictions", jurisdictionOptions(jurisdictions))}
        {menu("due", "Due date", "Any due date", optionsFrom({ ...DUE, between: "Due between…" }), ["from", "to"])}
      </Toolbar>
      {get("due") === "between" && (
        <Toolbar>
          {day("from", "Due from")}
          {day("to", "Due until")}
        </Toolbar>
      )}
    </div>
  );
}
