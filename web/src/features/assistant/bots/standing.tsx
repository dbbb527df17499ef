import { CircleCheck, PencilLine } from "lucide-react";
import type { Schemas } from "@/api/types";
import { Badge } from "@/components/badge";

/** What visitors get of a bot. */
export function Standing({ bot }: { bot: Schemas["BotSummary"] }) {
  const { published_version, has_unpublished_changes } = bot;
  return (
    <>
      {published_version && (
        <Badge tone="good" icon={CircleCheck}>
          Version {published_version} published
        </Badge>
      )}
      {published_version && has_unpublished_changes && <Badge icon={PencilLine}>Unpublished changes</Badge>}
      {!published_version && <Badge icon={PencilLine}>Draft</Badge>}
    </>
  );
}
