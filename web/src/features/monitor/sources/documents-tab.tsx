import { Paperclip } from "lucide-react";
import { answer, api, byId } from "@/api/client";
import { Button } from "@/components/button";
import { Empty } from "@/components/states";
import { useCan } from "@/features/accounts";
import { useAction } from "@/lib/use-action";
import { useSource } from "../source-queries";
import { SourceList } from "./source-list";

export function Component() {
  const { id, follow_links } = useSource();
  const canEdit = useCan("sources:write");
  const follow = useAction(() => answer(api.PATCH("/sources/{id}", { ...byId(id), body: { follow_links: true } })));
  const start = canEdit && (
    <Button variant="primary" busy={follow.isPending} onClick={() => follow.mutate()}>
      Follow linked documents
    </Button>
  );
  const empty = follow_links ? (
    <Empty icon={Paperclip} title="No linked documents found yet">
      Each check looks for PDF, Word and Excel files that the page’s main text links to.
    </Empty>
  ) : (
    <Empty icon={Paperclip} title="Linked documents are not followed" action={start}>
      Each PDF, Word or Excel file that this page links to can be watched as a source of its own.
    </Empty>
  );
  return <SourceList linkedFrom={id} empty={empty} />;
}
