import { Download } from "lucide-react";
import { answer, api, byId } from "@/api/client";
import { Button } from "@/components/button";
import { downloadResult } from "@/lib/download";
import { useAction } from "@/lib/use-action";

export function ExportButton({ projectId, when }: { projectId: string; when: { as_of?: string; time_zone: string } }) {
  const exporting = useAction(async () =>
    downloadResult(await answer(api.POST("/projects/{id}/facts/exports", { ...byId(projectId), body: when }))),
  );
  return (
    <Button icon={<Download />} busy={exporting.isPending} className="sm:ml-auto" onClick={() => exporting.mutate()}>
      {exporting.isPending ? "Preparing…" : "Export CSV"}
    </Button>
  );
}
