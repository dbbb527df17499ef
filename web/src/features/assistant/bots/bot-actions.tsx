import { Rocket } from "lucide-react";
import { useState } from "react";
import { useNavigate } from "react-router";
import { answer, api, byId } from "@/api/client";
import { Button } from "@/components/button";
import { ConfirmDialog } from "@/components/form/form-dialog";
import { MoreMenu } from "@/components/menu";
import { useCan } from "@/features/accounts";
import { useHoldAndDelete } from "@/features/retention";
import { useBot, useDraftState } from "./context";
import { Problems } from "./problems";

export function BotActions() {
  const { bot, draft, kind } = useBot();
  const { saved } = useDraftState();
  const canPublish = useCan("bots:publish");
  const navigate = useNavigate();
  const [publishing, setPublishing] = useState(false);

  async function publish() {
    await draft.save();
    await answer(api.POST("/bots/{id}/versions", byId(bot.id)));
  }

  async function remove() {
    await answer(api.DELETE("/bots/{id}", byId(bot.id)));
    draft.discard(bot);
    await navigate(`/${kind}s`, { replace: true });
  }

  const ending = useHoldAndDelete({
    kind,
    id: bot.id,
    name: bot.name,
    canDelete: canPublish || !bot.published_version,
    about: "Its versions and conversations go with it, and it vanishes from every site that shows it.",
    onDelete: remove,
  });

  return (
    <>
      {canPublish ? (
        <Button
          variant="primary"
          icon={<Rocket />}
          disabled={saved && !bot.has_unpublished_changes}
          onClick={() => setPublishing(true)}
        >
          Publish
        </Button>
      ) : (
        <span className="text-muted">A manager can publish it.</span>
      )}
      {ending.items && <MoreMenu label={`More for this ${kind}`}>{ending.items}</MoreMenu>}
      {publishing && (
        <ConfirmDialog
          title="Publish this draft?"
          about="Visitors get it at once, on the sites that are allowed under Embed. Later edits stay in the draft until you publish again."
          submit={`Publish ${kind}`}
          onConfirm={publish}
          onClose={() => setPublishing(false)}
        >
          <Problems />
        </ConfirmDialog>
      )}
      {ending.dialogs}
    </>
  );
}
