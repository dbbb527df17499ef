import { useInfiniteQuery } from "@tanstack/react-query";
import { Plus, Scale } from "lucide-react";
import { useState } from "react";
import { Button } from "@/components/button";
import { Section } from "@/components/page";
import { PagedList } from "@/components/paged-list";
import { Empty } from "@/components/states";
import { useCan } from "@/features/accounts";
import { useRouteId } from "@/lib/url-state";
import { OpinionRows } from "./opinion-rows";
import { opinionsQuery } from "./queries";
import { StartDialog } from "./start-dialog";

export function Component() {
  const matterId = useRouteId();
  const opinions = useInfiniteQuery(opinionsQuery({ matter_id: matterId }));
  const [starting, setStarting] = useState(false);
  const start = useCan("matters:write") && (
    <Button variant="primary" icon={<Plus />} onClick={() => setStarting(true)}>
      Start an opinion
    </Button>
  );
  const empty = (
    <Empty icon={Scale} title="No opinions yet">
      An opinion is drafted from a template, with what was read from the documents and what the review found.
    </Empty>
  );
  return (
    <Section title="Opinions" actions={start}>
      <PagedList query={opinions} empty={empty}>
        {(items) => <OpinionRows opinions={items} />}
      </PagedList>
      {starting && <StartDialog matterId={matterId} onClose={() => setStarting(false)} />}
    </Section>
  );
}
