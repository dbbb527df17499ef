import { TriangleAlert } from "lucide-react";
import type { Schemas } from "@/api/types";
import { Badge } from "@/components/badge";
import { count } from "@/lib/format";
import { TaskRow } from "./task-row";

export function FailingRow({ source }: { source: Schemas["FailingSource"] }) {
  const { id, name, project_name, consecutive_failures, last_reason } = source;
  return (
    <TaskRow to={`/sources/${id}/checks`} title={name} about={[project_name, last_reason]}>
      <Badge tone="bad" icon={TriangleAlert}>
        {count(consecutive_failures, "failed check")}
      </Badge>
    </TaskRow>
  );
}
