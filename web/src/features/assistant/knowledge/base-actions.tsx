import { Pencil, RefreshCw, Rocket, Trash2 } from "lucide-react";
import { useState } from "react";
import { useNavigate } from "react-router";
import { answer, api, byId } from "@/api/client";
import { Button } from "@/components/button";
import { ConfirmDialog, DeleteDialog } from "@/components/form/form-dialog";
import { MenuItem, MenuSeparator, MoreMenu } from "@/components/menu";
import { useCan } from "@/features/accounts";
import { useAction } from "@/lib/use-action";
import { NameDialog } from "./name-dialog";
import type { Base } from "./queries";

export function BaseActions({ base }: { base: Base }) {
  const { id, name, draft, progress, published_version } = base;
  const navigate = useNavigate();
  const canPublish = useCan("bots:publish");
  const [dialog, setDialog] = useState<"publish" | "rename" | "delete">();
  const close = () => setDialog(undefined);
  const index = useAction(() => answer(api.POST("/knowledge-bases/{id}/indexing", byId(id))));
  const isReady = draft.feeds.length > 0 && !progress;

  async function remove() {
    await answer(api.DELETE("/knowledge-bases/{id}", byId(id)));
    await navigate("/knowledge", { replace: true });
  }

  return (
    <>
      <Button icon={<RefreshCw />} disabled={!isReady} busy={index.isPending} onClick={() => index.mutate()}>
        Index again
      </Button>
      {canPublish && (
        <Button variant="primary" icon={<Rocket />} disabled={!isReady} onClick={() => setDialog("publish")}>
          Publish
        </Button>
      )}
      <MoreMenu label="More for this knowledge base">
        <MenuItem icon={Pencil} onSelect={() => setDialog("rename")}>
          Rename
        </MenuItem>
        {(canPublish || !published_version) && (
          <>
            <MenuSeparator />
            <MenuItem icon={Trash2} danger onSelect={() => setDialog("delete")}>
              Delete knowledge base
            </MenuItem>
          </>
        )}
      </MoreMenu>
      {dialog === "publish" && (
        <ConfirmDialog
          title={`Publish “${name}”?`}
          about="The assistant will answer from it, and so will each bot that uses it. Whoever can ask such a bot can be shown its words."
          submit="Publish"
          onConfirm={() => answer(api.POST("/knowledge-bases/{id}/versions", byId(id)))}
          onClose={close}
        />
      )}
      {dialog === "rename" && <NameDialog base={base} onClose={close} />}
      {dialog === "delete" && (
        <DeleteDialog kind="knowledge base" name={name} onDelete={remove} onClose={close}>
          It goes for good, with its files and versions. Bots that use it will find nothing in it.
        </DeleteDialog>
      )}
    </>
  );
}
