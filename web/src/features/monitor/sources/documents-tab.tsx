import { Paperclip } from "lucide-react";
import { answer, api, byId } from "@/api/client";
import { Button } from "@/components/button";
import { Notice } from "@/components/notice";
import { Empty } from "@/components/states";
import { useCan } from "@/features/accounts";
import { count } from "@/lib/format";
import { useAction } from "@/lib/use-action";
import { useSource } from "../source-queries";
import { SourceList } from "./source-list";

export function Component() {
  const { id, follow_links, documents } = useSource();
  const canEdit = useCan("sources:write");
  const follow = useAction(() => answer(api.PATCH("/sources/{id}", { ...byId(id), body: { follow_links: true } })));
  const start = canEdit && (
    <Button variant="primary" busy={follow.isPending} onClick={() => follow.mutate()}>
      Watch linked documents
    </Button>
  );
  const empty = follow_links ? (
    <Empty icon={Paperclip} title="No linked documents found yet">
      Each check looks for PDF, Word and Excel files that the page’s main text links to.
    </Empty>
  ) : (
    <Empty icon={Paperclip} title="Linked documents are not watched" action={start}>
      Each PDF, Word or Excel file that this page links to can be watched as a source of its own.
    </Empty>
  );
  const elsewhere = documents.watched_elsewhere;
  return (
    <>
      {elsewhere > 0 && (
        <Notice>
          Other sources of this project already watch {count(elsewhere, "document")} that this page links to.
        </Notice>
      )}
      <SourceList linkedFrom={id} empty={elsewhere > 0 ? <></> : empty} />
    </>
  );
}
