import { useInfiniteQuery, useQuery } from "@tanstack/react-query";
import { ChartColumn, Scale, SearchX } from "lucide-react";
import { Link, useSearchParams } from "react-router";
import { LIVE } from "@/api/polling";
import { markOptions } from "@/components/badge";
import { Button } from "@/components/button";
import { Filter } from "@/components/filter";
import { Page } from "@/components/page";
import { PagedList } from "@/components/paged-list";
import { SearchBox, Toolbar } from "@/components/search-box";
import { Empty } from "@/components/states";
import { Checkbox } from "@/components/toggles";
import { oneOf, useUrlState } from "@/lib/url-state";
import { allClientsQuery, clientOption } from "../clients/queries";
import { OPINION_STATUSES, RECOMMENDATIONS } from "./marks";
import { OpinionRows } from "./opinion-rows";
import { opinionsQuery } from "./queries";

export function Component() {
  const [params, setParams] = useSearchParams();
  const [[q, setQ], [flagged, setFlagged]] = [useUrlState("q"), useUrlState("flagged")];
  const { data: clients = [] } = useQuery(allClientsQuery);
  const opinions = useInfiniteQuery({
    ...opinionsQuery({
      q: q || undefined,
      client_id: params.get("client") || undefined,
      status: oneOf(OPINION_STATUSES, params.get("status")),
      recommendation: oneOf(RECOMMENDATIONS, params.get("recommendation")),
      needs_reexamination: flagged ? true : undefined,
    }),
    ...LIVE,
  });
  const report = (
    <Button asChild icon={<ChartColumn />}>
      <Link to="/dashboard/opinions">Report</Link>
    </Button>
  );
  const toMatters = (
    <Button asChild>
      <Link to="/matters">See matters</Link>
    </Button>
  );
  const clear = <Button onClick={() => setParams({}, { replace: true })}>Clear filters</Button>;
  const empty =
    params.size > 0 ? (
      <Empty icon={SearchX} title="No opinion matches" action={clear}>
        Try fewer words, or fewer filters.
      </Empty>
    ) : (
      <Empty icon={Scale} title="No opinions yet" action={toMatters}>
        An opinion is started from its matter, and drafted from the matter’s documents and review.
      </Empty>
    );
  return (
    <Page title="Opinions" about="From first draft to issue, across your matters." actions={report}>
      <Toolbar>
        <SearchBox label="Search opinions" value={q} onChange={setQ} />
        <Filter name="status" label="Status" any="Any status" options={markOptions(OPINION_STATUSES)} />
        <Filter name="client" label="Client" any="All clients" options={clients.map(clientOption)} />
        <Filter name="recommendation" label="Recommendation" any="Any outcome" options={markOptions(RECOMMENDATIONS)} />
        <Checkbox label="To re-examine" checked={flagged !== ""} onChange={(on) => setFlagged(on ? "yes" : "")} />
      </Toolbar>
      <PagedList query={opinions} empty={empty}>
        {(items) => <OpinionRows opinions={items} withMatter />}
      </PagedList>
    </Page>
  );
}
