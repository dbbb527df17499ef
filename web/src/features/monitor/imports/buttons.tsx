import { Download, Upload } from "lucide-react";
import { Link } from "react-router";
import { answer, api, byId } from "@/api/client";
import { Button } from "@/components/button";
import { useCan } from "@/features/accounts";
import { downloadResult } from "@/lib/download";
import { useAction } from "@/lib/use-action";
import { newImportPath } from "./words";

export function ImportButton({ projectId }: { projectId?: string }) {
  if (!useCan("sources:write")) return null;
  return (
    <Button asChild icon={<Upload />}>
      <Link to={newImportPath(projectId)}>Import</Link>
    </Button>
  );
}

export function ExportSourcesButton({ projectId }: { projectId: string }) {
  const exporting = useAction(async () =>
    downloadResult(await answer(api.POST("/projects/{id}/sources/exports", byId(projectId)))),
  );
  return (
    <Button
      icon={<Download />}
      title="All of this project's sources, as a CSV file that imports again"
      busy={exporting.isPending}
      onClick={() => exporting.mutate()}
    >
      Export
    </Button>
  );
}
