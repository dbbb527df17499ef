import { answer, api, byId } from "@/api/client";
import { Button } from "@/components/button";
import { Notice } from "@/components/notice";
import { count } from "@/lib/format";
import { useAction } from "@/lib/use-action";
import type { Integration } from "./kinds";

/** The API counts no further. */
const MOST_COUNTED = 200;

export const heldInWords = (held: number) =>
  held < MOST_COUNTED ? count(held, "message") : `${MOST_COUNTED} or more messages`;

/** Says that an integration is paused, and once it is resumed, offers what was held. */
export function HeldNotice({ integration: { id, kind, paused, held } }: { integration: Integration }) {
  const send = useAction(() => answer(api.POST("/integrations/{id}/held/send", byId(id))), "Sending has begun.");
  const discard = useAction(
    () => answer(api.POST("/integrations/{id}/held/discard", byId(id))),
    "Discarded. For 30 days each can still be sent from the list.",
  );
  if (paused)
    return (
      <Notice tone="warn" title="This integration is paused">
        What happens meanwhile is held{held > 0 && `: ${heldInWords(held)} so far`}. You can send it when you resume.
      </Notice>
    );
  if (held === 0) return null;
  const actions = (
    <div className="flex gap-2">
      <Button size="small" busy={discard.isPending} onClick={() => discard.mutate()}>
        Discard
      </Button>
      <Button size="small" variant="primary" busy={send.isPending} onClick={() => send.mutate()}>
        Send now
      </Button>
    </div>
  );
  return (
    <Notice tone="accent" title={`${heldInWords(held)} held during the pause`} action={actions}>
      Nothing that was held is sent until you say so.{kind !== "webhook" && " Many alerts go as one message."}
    </Notice>
  );
}
