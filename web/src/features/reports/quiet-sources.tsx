import { useInfiniteQuery } from "@tanstack/react-query";
import { CircleCheck, Moon } from "lucide-react";
import type { Schemas } from "@/api/types";
import { Badge } from "@/components/badge";
import { Rows } from "@/components/card";
import { Section } from "@/components/page";
import { PagedList } from "@/components/paged-list";
import { SearchBox } from "@/components/search-box";
import { Empty } from "@/components/states";
import { count } from "@/lib/format";
import { useUrlState } from "@/lib/url-state";
import { quietQuery } from "./queries";
import { TaskRow } from "./task-row";

export function QuietRow({ source }: { source: Schemas["QuietSource"] }) {
  const { id, name, project_name, quiet_days, longest_quiet_days } = source;
  const before = `Never quiet for more than ${count(longest_quiet_days, "day")} before`;
  return (
    <TaskRow to={`/sources/${id}`} title={name} about={[project_name, before]}>
      <Badge tone="warn" icon={Moon}>
        Quiet for {count(quiet_days, "day")}
      </Badge>
    </TaskRow>
  );
}

export function QuietSources({ projectId }: { projectId?: string }) {
  const [q, setQ] = useUrlState("quiet");
  const sources = useInfiniteQuery(quietQuery({ project_id: projectId, q: q || undefined }));
  return (
    <Section
      title="Unusually quiet sources"
      about="These can be read, but have stopped changing. The publisher may have moved to another page."
      actions={<SearchBox label="Search quiet sources" value={q} onChange={setQ} />}
    >
      <PagedList query={sources} search={q} empty={<Empty icon={CircleCheck} title="No source is unusually quiet" />}>
        {(items) => (
          <Rows label="Unusually quiet sources">
            {items.map((source) => (
              <QuietRow key={source.id} source={source} />
            ))}
          </Rows>
        )}
      </PagedList>
    </Section>
  );
}
