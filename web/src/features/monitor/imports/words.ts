import type { Schemas } from "@/api/types";
import type { BadgeProps } from "@/components/badge";

export type Import = Schemas["Import"];
export type Preview = Schemas["ImportPreview"];
export type Fate = Schemas["ImportFate"];

type Label = Pick<BadgeProps, "tone" | "children">;

export const FORMATS: Record<Preview["format"], string> = {
  list: "List of addresses",
  csv: "Table",
  xlsx: "Excel workbook",
  changedetection: "changedetection.io backup",
  urlwatch: "urlwatch or webchanges jobs",
  distill: "Distill export",
  open_terms_archive: "Open Terms Archive declarations",
};

export const FATES = {
  new: { tone: "accent", children: "To add" },
  added: { tone: "good", children: "Added" },
  existing: { tone: "neutral", children: "Already watched" },
  repeated: { tone: "neutral", children: "Listed twice" },
  refused: { tone: "bad", children: "Cannot import" },
} satisfies Record<Fate, Label>;

export const STATUSES: Record<Import["status"], Label> = {
  reading: { tone: "neutral", children: "Being read" },
  failed: { tone: "bad", children: "Could not be read" },
  ready: { tone: "accent", children: "Preview" },
  importing: { tone: "accent", children: "Importing" },
  stopped: { tone: "warn", children: "Stopped" },
  done: { tone: "good", children: "Done" },
};

export const titleOf = ({ file_name }: Import) => file_name ?? "Pasted list";

export const newImportPath = (projectId?: string) => `/sources/import${projectId ? `?project=${projectId}` : ""}`;
