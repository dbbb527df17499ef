import { CircleCheck, Hourglass, PencilLine } from "lucide-react";
import type { Schemas } from "@/api/types";
import { Badge } from "@/components/badge";
import { formatDateTime } from "@/lib/format";

/** What visitors get of a bot, and when a draft that was never published is deleted. */
export function Standing({ bot }: { bot: Schemas["BotSummary"] }) {
  const { published_version, has_unpublished_changes, expires_at } = bot;
  return (
    <>
      {published_version && (
        <Badge tone="good" icon={CircleCheck}>
          Version {published_version} published
        </Badge>
      )}
      {published_version && has_unpublished_changes && <Badge icon={PencilLine}>Unpublished changes</Badge>}
      {expires_at && (
        <Badge tone="warn" icon={Hourglass}>
          Draft, expires {formatDateTime(expires_at)}
        </Badge>
      )}
    </>
  );
}
