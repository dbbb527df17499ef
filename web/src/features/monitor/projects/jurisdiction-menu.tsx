import { Pencil, Plus } from "lucide-react";
import { useState } from "react";
import { answer, api, byId } from "@/api/client";
import type { Jurisdiction } from "@/api/types";
import { MenuItem, MoreMenu, PauseAndDelete } from "@/components/menu";
import { useAction } from "@/lib/use-action";
import { DeleteWatchedDialog } from "../delete-watched";
import type { Branch } from "../jurisdictions";
import { JurisdictionDialog } from "./jurisdiction-dialog";

export function JurisdictionMenu({ branch, all }: { branch: Branch; all: Jurisdiction[] }) {
  const { id, name, paused, project_id } = branch.jurisdiction;
  const [dialog, setDialog] = useState<"add" | "edit" | "delete">();
  const close = () => setDialog(undefined);
  const pause = useAction(() => answer(api.PATCH("/jurisdictions/{id}", { ...byId(id), body: { paused: !paused } })));
  const remove = () => answer(api.DELETE("/jurisdictions/{id}", byId(id)));
  return (
    <>
      <MoreMenu label={`More for ${name}`}>
        <MenuItem icon={Pencil} onSelect={() => setDialog("edit")}>
          Edit or move
        </MenuItem>
        <MenuItem icon={Plus} onSelect={() => setDialog("add")}>
          Add a jurisdiction inside
        </MenuItem>
        <PauseAndDelete
          kind="jurisdiction"
          paused={paused}
          onToggle={() => pause.mutate()}
          onDelete={() => setDialog("delete")}
        />
      </MoreMenu>
      {dialog === "add" && <JurisdictionDialog projectId={project_id} all={all} parentId={id} onClose={close} />}
      {dialog === "edit" && <JurisdictionDialog projectId={project_id} all={all} editing={branch} onClose={close} />}
      {dialog === "delete" && (
        <DeleteWatchedDialog id={id} kind="jurisdiction" name={name} onDelete={remove} onClose={close}>
          Only an empty jurisdiction can be deleted, so no source is lost.
        </DeleteWatchedDialog>
      )}
    </>
  );
}
