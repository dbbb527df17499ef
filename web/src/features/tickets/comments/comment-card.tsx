import { Paperclip } from "lucide-react";
import type { ReactNode } from "react";
import { Avatar } from "@/components/avatar";
import { Button } from "@/components/button";
import { Card } from "@/components/card";
import { Time } from "@/components/time";
import { cn } from "@/lib/cn";
import { download } from "@/lib/download";
import { formatSize } from "@/lib/format";
import { useAction } from "@/lib/use-action";
import { Markdown } from "./markdown";

interface Props {
  author: string;
  comment: { body: string; created_at: string; attachments: { id: string; file_name: string; size: number }[] };
  mentions?: string[];
  internal?: boolean;
  /** Asks for a file's signed address, which is too short-lived to put on the page. */
  linkTo: (attachmentId: string) => Promise<{ url: string }>;
  /** The rest of the header. */
  children?: ReactNode;
}

export function CommentCard({ author, comment, mentions, internal, linkTo, children }: Props) {
  const save = useAction(async (id: string) => download((await linkTo(id)).url));
  return (
    <li>
      <Card className={cn(internal && "border-warn/30")}>
        <div
          className={cn(
            "flex flex-wrap items-center gap-x-2 gap-y-1 border-b px-3 py-2 text-[0.8125rem] text-muted",
            internal ? "border-warn/20 bg-warn-soft" : "bg-sunken/60",
          )}
        >
          <Avatar name={author} />
          <bdi className="min-w-0 font-medium text-ink">{author}</bdi>
          <Time at={comment.created_at} />
          {children}
        </div>
        <div className="space-y-3 p-3">
          {comment.body && <Markdown text={comment.body} mentions={mentions} />}
          {comment.attachments.length > 0 && (
            <div className="flex flex-wrap gap-2">
              {comment.attachments.map(({ id, file_name, size }) => (
                <Button
                  key={id}
                  size="small"
                  icon={<Paperclip />}
                  className="max-w-full"
                  busy={save.isPending && save.variables === id}
                  onClick={() => save.mutate(id)}
                >
                  <span className="truncate">{file_name}</span>{" "}
                  <span className="font-normal text-muted">{formatSize(size)}</span>
                </Button>
              ))}
            </div>
          )}
        </div>
      </Card>
    </li>
  );
}
