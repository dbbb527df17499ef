import { useQuery } from "@tanstack/react-query";
import { Archive, Bell, BellOff } from "lucide-react";
import { lazy, Suspense, useState } from "react";
import { answer, api, byId } from "@/api/client";
import type { Revision } from "@/api/types";
import { Button } from "@/components/button";
import { Dialog } from "@/components/dialog";
import { Loaded } from "@/components/states";
import { useCan } from "@/features/accounts";
import { useAction } from "@/lib/use-action";
import { SIGNED_LINKS, Snapshot } from "../snapshot";

const NoiseDialog = lazy(() => import("./noise-dialog"));

export function ChangeActions({ revision: { id, was_change_detected, noise } }: { revision: Revision }) {
  const [dialog, setDialog] = useState<"snapshot" | "noise">();
  const close = () => setDialog(undefined);
  const canMark = useCan("sources:write") && was_change_detected;
  const unmark = useAction(
    () => answer(api.DELETE("/revisions/{id}/noise", byId(id))),
    "The mark is off. Any ignore rule stays until you remove it in the source’s settings.",
  );
  return (
    <>
      <Button icon={<Archive />} onClick={() => setDialog("snapshot")}>
        Saved copy
      </Button>
      {canMark && (
        <Button
          icon={noise ? <Bell /> : <BellOff />}
          busy={unmark.isPending}
          onClick={() => (noise ? unmark.mutate() : setDialog("noise"))}
        >
          {noise ? "This was not noise" : "This was noise"}
        </Button>
      )}
      {dialog === "snapshot" && <SnapshotDialog revisionId={id} onClose={close} />}
      <Suspense>{dialog === "noise" && <NoiseDialog revisionId={id} onClose={close} />}</Suspense>
    </>
  );
}

function SnapshotDialog({ revisionId, onClose }: { revisionId: string; onClose: () => void }) {
  const snapshot = useQuery({
    queryKey: ["revisions", revisionId, "snapshot"],
    queryFn: () => answer(api.GET("/revisions/{id}/snapshot", byId(revisionId))),
    ...SIGNED_LINKS,
  });
  return (
    <Dialog title="Saved copy" about="The source exactly as it was received for this revision." wide onClose={onClose}>
      <Loaded query={snapshot}>{(data) => <Snapshot snapshot={data} />}</Loaded>
    </Dialog>
  );
}
