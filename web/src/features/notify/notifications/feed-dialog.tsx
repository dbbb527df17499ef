import { answer, api, byId } from "@/api/client";
import { Button } from "@/components/button";
import { CopyBox } from "@/components/copy-box";
import { Dialog } from "@/components/dialog";
import { useAction } from "@/lib/use-action";
import type { Subscription } from "./choices";

export function FeedDialog({ subscription, onClose }: { subscription: Subscription; onClose: () => void }) {
  const { project_id, project_name, feed_url } = subscription;
  const make = useAction(() => answer(api.POST("/subscriptions/{id}/feed", byId(project_id))));
  const revoke = useAction(
    () => answer(api.DELETE("/subscriptions/{id}/feed", byId(project_id))),
    "That address no longer works.",
  );
  const toggle = feed_url ? revoke : make;
  return (
    <Dialog
      title={`Feed of “${project_name}”`}
      about="Follow this project’s changes in Outlook or any feed reader. The address is yours alone: whoever has it can read the changes without signing in."
      onClose={onClose}
    >
      {feed_url && <CopyBox label="Feed address" value={feed_url} />}
      <Button
        variant={feed_url ? "secondary" : "primary"}
        className="self-end"
        busy={toggle.isPending}
        onClick={() => toggle.mutate()}
      >
        {feed_url ? "Revoke this address" : "Make my address"}
      </Button>
    </Dialog>
  );
}
