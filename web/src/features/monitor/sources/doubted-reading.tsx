import { Check } from "lucide-react";
import { answer, api } from "@/api/client";
import type { Source } from "@/api/types";
import { Button } from "@/components/button";
import { Notice } from "@/components/notice";
import { useCan } from "@/features/accounts";
import { useAction } from "@/lib/use-action";

type Doubted = NonNullable<Source["health"]["doubted"]>;

/** What the site showed in place of the source. Only a person can tell a block page from a repeal notice. */
export function DoubtedReading({ source: { id, health }, doubted }: { source: Source; doubted: Doubted }) {
  const canAccept = useCan("sources:write");
  const accept = useAction(() =>
    answer(
      api.POST("/sources/{id}/checks/{check_id}/accept", { params: { path: { id, check_id: doubted.check_id } } }),
    ),
  );
  return (
    <Notice tone="warn" title="Is this what the source now says?">
      <p>{doubted.reason}</p>
      <blockquote dir="auto" className="quoted my-3 border-l-2 border-edge pl-3 break-words whitespace-pre-line">
        {doubted.text}
      </blockquote>
      <p>
        {canAccept ? "If it is, accept it, and the change is reported." : "If it is, ask an editor to accept it."} If
        not, leave it: checks fail, and the earlier facts stand, until the page is back.
      </p>
      {canAccept && (
        <Button
          icon={<Check />}
          className="mt-3"
          busy={accept.isPending || health.checking}
          onClick={() => accept.mutate()}
        >
          Accept as a change
        </Button>
      )}
    </Notice>
  );
}
