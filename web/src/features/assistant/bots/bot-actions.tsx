import { Rocket, Trash2 } from "lucide-react";
import { useState } from "react";
import { useNavigate } from "react-router";
import { answer, api, byId } from "@/api/client";
import { Button } from "@/components/button";
import { ConfirmDialog, DeleteDialog } from "@/components/form/form-dialog";
import { MenuItem, MoreMenu } from "@/components/menu";
import { useCan } from "@/features/accounts";
import { useBot, useDraftState } from "./context";
import { Problems } from "./problems";

export function BotActions() {
  const { bot, draft, kind } = useBot();
  const { saved } = useDraftState();
  const canPublish = useCan("bots:publish");
  const navigate = useNavigate();
  const [dialog, setDialog] = useState<"publish" | "delete">();
  const close = () => setDialog(undefined);

  async function publish() {
    await draft.save();
    await answer(api.POST("/bots/{id}/versions", byId(bot.id)));
  }

  async function remove() {
    await answer(api.DELETE("/bots/{id}", byId(bot.id)));
    draft.discard(bot);
    await navigate(`/${kind}s`, { replace: true });
  }

  return (
    <>
      {canPublish ? (
        <Button
          variant="primary"
          icon={<Rocket />}
          disabled={saved && !bot.has_unpublished_changes}
          onClick={() => setDialog("publish")}
        >
          Publish
        </Button>
      ) : (
        <span className="text-muted">A manager can publish it.</span>
      )}
      {(canPublish || !bot.published_version) && (
        <MoreMenu label={`More for this ${kind}`}>
          <MenuItem icon={Trash2} danger onSelect={() => setDialog("delete")}>
            Delete {kind}
          </MenuItem>
        </MoreMenu>
      )}
      {dialog === "publish" && (
        <ConfirmDialog
          title="Publish this draft?"
          about="Visitors get it at once, on the sites that are allowed under Embed. Later edits stay in the draft until you publish again."
          submit={`Publish ${kind}`}
          onConfirm={publish}
          onClose={close}
        >
          <Problems />
        </ConfirmDialog>
      )}
      {dialog === "delete" && (
        <DeleteDialog kind={kind} name={bot.name} onDelete={remove} onClose={close}>
          Its versions and conversations go with it, and it vanishes from every site that shows it. This cannot be
          undone.
        </DeleteDialog>
      )}
    </>
  );
}
