import { BellRing, FlaskConical, ThumbsDown, ThumbsUp, UserRound } from "lucide-react";
import type { Schemas } from "@/api/types";
import { Badge } from "@/components/badge";

export function Marks({ conversation }: { conversation: Schemas["BotConversation"] }) {
  const { version, thumbs_up, thumbs_down, handed_over, needs_reply } = conversation;
  return (
    <>
      {!version && <Badge icon={FlaskConical}>Trial</Badge>}
      {thumbs_up > 0 && (
        <Badge tone="good" icon={ThumbsUp}>
          {thumbs_up} helpful
        </Badge>
      )}
      {thumbs_down > 0 && (
        <Badge tone="bad" icon={ThumbsDown}>
          {thumbs_down} not helpful
        </Badge>
      )}
      {needs_reply && version ? (
        <Badge tone="warn" icon={BellRing}>
          Needs a reply
        </Badge>
      ) : (
        handed_over && <Badge icon={UserRound}>Handed over</Badge>
      )}
    </>
  );
}
