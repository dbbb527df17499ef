import { useSuspenseQuery } from "@tanstack/react-query";
import { ChevronRight, Download } from "lucide-react";
import { Link } from "react-router";
import { answer, publicApi } from "@/api/client";
import { Badge } from "@/components/badge";
import { Button } from "@/components/button";
import { Rows } from "@/components/card";
import { Page, Section } from "@/components/page";
import { NoMatch } from "@/components/paged-list";
import { SearchBox, Toolbar } from "@/components/search-box";
import { Select } from "@/components/select";
import { useUrlState, useWithParam } from "@/lib/url-state";
import { groupsOf, type Document, type Route } from "./document";
import { Prose, RouteDetails } from "./route-details";

const ABOUT =
  "Bodies are JSON. Lists answer `items` and a `next_cursor`, which is null at the end. An error is a problem with a `detail`.";

const titleOf = (group: string) =>
  group === "external" ? "With an API key" : group.charAt(0).toUpperCase() + group.slice(1).replaceAll("-", " ");

export function Component() {
  const { data: document } = useSuspenseQuery({
    queryKey: ["openapi"],
    queryFn: async () => (await answer(publicApi.GET("/openapi.json"))) as unknown as Document,
    staleTime: Infinity,
  });
  const [q, setQ] = useUrlState("q");
  const [chosen, setChosen] = useUrlState("group");
  const words = q.toLowerCase().split(/\s+/);
  const matches = ({ method, path, summary }: Route) =>
    words.every((word) => `${method} ${path} ${summary}`.toLowerCase().includes(word));
  const all = groupsOf(document);
  const shown = all
    .map(([group, routes]) => ({ group, routes: routes.filter(matches) }))
    .filter(({ group, routes }) => routes.length > 0 && (!chosen || chosen === group));
  const options = [{ value: "", label: "All routes" }, ...all.map(([value]) => ({ value, label: titleOf(value) }))];
  const download = (
    <Button asChild icon={<Download />}>
      <a href="/api/v1/openapi.json" download>
        OpenAPI document
      </a>
    </Button>
  );
  return (
    <main>
      <Page
        title="API reference"
        crumbs={[{ label: "LegalWatchDog", to: "/" }]}
        about={
          <p>
            <Prose text={ABOUT} />
          </p>
        }
        actions={download}
      >
        <Toolbar>
          <SearchBox label="Search routes" value={q} onChange={setQ} />
          <div className="w-52">
            <Select
              aria-label="Subject"
              options={options}
              value={chosen}
              onChange={(event) => setChosen(event.target.value)}
            />
          </div>
        </Toolbar>
        {shown.length === 0 && <NoMatch search={q} />}
        {shown.map(({ group, routes }) => (
          <Section key={group} title={titleOf(group)}>
            <Rows label={titleOf(group)}>
              {routes.map((route) => (
                <RouteRow key={route.operationId} route={route} document={document} />
              ))}
            </Rows>
          </Section>
        ))}
      </Page>
    </main>
  );
}

function RouteRow({ route, document }: { route: Route; document: Document }) {
  const { operationId, method, path, summary } = route;
  const open = useUrlState("route")[0] === operationId;
  const to = useWithParam()("route", open ? "" : operationId);
  return (
    <li>
      <Link to={to} replace preventScrollReset aria-expanded={open} className="flex items-start gap-3 rounded-sm">
        <span className="w-16 shrink-0">
          <Badge tone={method === "GET" ? "accent" : method === "DELETE" ? "bad" : "good"}>{method}</Badge>
        </span>
        <span className="min-w-0 flex-1">
          <code className="block font-mono text-[0.8125rem] font-medium break-all">{path}</code>
          <span className="text-muted">
            <Prose text={summary} />
          </span>
        </span>
        <ChevronRight className={open ? "mt-1 rotate-90 text-muted" : "mt-1 text-muted"} />
      </Link>
      {open && <RouteDetails route={route} document={document} />}
    </li>
  );
}
