import { Lock, Trash2 } from "lucide-react";
import { useState, type ReactNode } from "react";
import type { Schemas } from "@/api/types";
import { DeleteDialog } from "@/components/form/form-dialog";
import { MenuItem } from "@/components/menu";
import { useCan } from "@/features/accounts";
import { HoldDialog } from "./hold-dialog";

interface Options {
  kind: Schemas["LegalHoldKind"];
  id: string;
  name: string;
  canDelete: boolean;
  onDelete: () => Promise<unknown>;
  /** What goes with it, in sentences. */
  about: ReactNode;
}

/** The items that end a record's menu, if any are allowed, and their dialogs, which go outside the menu. */
export function useHoldAndDelete({ kind, id, name, canDelete, onDelete, about }: Options) {
  const canHold = useCan("holds:write");
  const [open, setOpen] = useState<"hold" | "delete">();
  const close = () => setOpen(undefined);
  const noun = kind.replaceAll("_", " ");
  const items = (canHold || canDelete) && (
    <>
      {canHold && (
        <MenuItem icon={Lock} onSelect={() => setOpen("hold")}>
          Place a legal hold
        </MenuItem>
      )}
      {canDelete && (
        <MenuItem icon={Trash2} danger onSelect={() => setOpen("delete")}>
          Delete {noun}
        </MenuItem>
      )}
    </>
  );
  const dialogs = (
    <>
      {open === "hold" && <HoldDialog subject={{ kind, subject_id: id, name }} onClose={close} />}
      {open === "delete" && (
        <DeleteDialog kind={noun} name={name} onDelete={onDelete} onClose={close}>
          {about} It can be restored from Deleted items for 90 days.
        </DeleteDialog>
      )}
    </>
  );
  return { items, dialogs };
}
