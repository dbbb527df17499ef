import { CircleCheck, LoaderCircle, PencilLine, TriangleAlert } from "lucide-react";
import type { Schemas } from "@/api/types";
import { Badge } from "@/components/badge";
import { count } from "@/lib/format";
import type { Base, Edition } from "./queries";

export const MODES: Record<Schemas["RetrievalMode"], string> = {
  keyword: "Keywords",
  vector: "Meaning",
  hybrid: "Both",
};

export const STRATEGIES: Record<Schemas["ChunkingStrategy"], string> = {
  heading: "By heading",
  paragraph: "By paragraph",
  size: "By size",
};

export function sizeOf({ feeds, chunks }: Edition) {
  const pages = feeds.reduce((sum, feed) => sum + feed.pages, 0);
  return feeds.length === 0 ? "Empty" : `${count(pages, "page")} in ${count(chunks, "chunk")}`;
}

export function BaseBadges({ base }: { base: Base }) {
  const { published_version, has_unpublished_changes, progress, failure, draft } = base;
  return (
    <>
      {published_version ? (
        <Badge tone="good" icon={CircleCheck}>
          Published, version {published_version}
        </Badge>
      ) : (
        <Badge icon={PencilLine}>Draft</Badge>
      )}
      {published_version && has_unpublished_changes && <Badge icon={PencilLine}>Unpublished changes</Badge>}
      {progress && (
        <Badge tone="accent" icon={LoaderCircle}>
          Indexing
        </Badge>
      )}
      {(Boolean(failure) || draft.feeds.some(({ problem }) => problem)) && (
        <Badge tone="warn" icon={TriangleAlert}>
          Not all was read
        </Badge>
      )}
    </>
  );
}
