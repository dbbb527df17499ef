import { CloudDownload, FileText, FolderTree, Globe, NotebookText, type LucideIcon } from "lucide-react";
import type { Feed } from "../queries";

export const KINDS: Record<Feed["kind"], { label: string; icon: LucideIcon }> = {
  file: { label: "File", icon: FileText },
  site: { label: "Website", icon: Globe },
  google_doc: { label: "Google Doc", icon: CloudDownload },
  notion: { label: "Notion page", icon: NotebookText },
  project: { label: "Watched project", icon: FolderTree },
};

/** The kinds that are read from elsewhere, and not uploaded. */
export type LinkedKind = Exclude<Feed["kind"], "file">;
