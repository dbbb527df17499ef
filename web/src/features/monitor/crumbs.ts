import type { Source } from "@/api/types";
import type { Crumb } from "@/components/page";
import { pathText } from "./jurisdictions";

/** The way down to a source: its project, then its jurisdiction. */
export function crumbsAbove({ project_id, project_name, jurisdiction_id, jurisdiction_path }: Source): Crumb[] {
  const project = { label: project_name, to: `/projects/${project_id}` };
  if (!jurisdiction_id) return [project];
  return [project, { label: pathText(jurisdiction_path), to: `${project.to}?jurisdiction=${jurisdiction_id}` }];
}
