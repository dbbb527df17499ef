import { ThumbsDown, ThumbsUp } from "lucide-react";
import type { ReactNode } from "react";
import { Badge } from "@/components/badge";
import { Disclosure } from "@/components/disclosure";
import { cn } from "@/lib/cn";
import { count } from "@/lib/format";
import { AnswerView } from "../../answer";
import { nodeName } from "../flow/steps";
import type { Turn } from "../queries";

export function Bubble({ visitor, children }: { visitor?: boolean; children: ReactNode }) {
  return (
    <div
      dir="auto"
      className={cn(
        "max-w-[92%] rounded-lg px-3 py-2 wrap-anywhere whitespace-pre-wrap",
        visitor ? "self-end bg-accent-soft" : "self-start border bg-surface",
      )}
    >
      {visitor && <span className="sr-only">Visitor: </span>}
      {children}
    </div>
  );
}

/** A visitor's message with its replies, or a person's reply. */
export function TurnView({ turn, children }: { turn: Turn; children?: ReactNode }) {
  const { message, replies, by, trace, rating } = turn;
  return (
    <article className="flex flex-col gap-2">
      {children}
      {message && <Bubble visitor>{message}</Bubble>}
      {by && <p className="-mb-1 text-[0.8125rem] font-medium">{by}</p>}
      {replies.map((reply, index) => (
        <Bubble key={index}>
          <AnswerView answer={reply} />
        </Bubble>
      ))}
      {rating && (
        <p>
          <Badge tone={rating === "up" ? "good" : "bad"} icon={rating === "up" ? ThumbsUp : ThumbsDown}>
            {rating === "up" ? "Rated helpful" : "Rated not helpful"}
          </Badge>
        </p>
      )}
      {trace.length > 0 && <Trace trace={trace} />}
    </article>
  );
}

function Trace({ trace }: Pick<Turn, "trace">) {
  return (
    <div className="text-[0.8125rem]">
      <Disclosure title={`Trace: ${count(trace.length, "step")}`} open={trace.some(({ node_id }) => !node_id)}>
        <ol aria-label="Trace" className="ml-2 space-y-2 border-l pl-3">
          {trace.map(({ node_id, detail, exit, millis }, index) => (
            <li key={index}>
              <p className="flex justify-between gap-3">
                <span className={cn("font-medium", !node_id && "text-bad")}>
                  {node_id ? nodeName(node_id) : "Stopped"}
                  {exit && exit !== "next" && ` → ${exit}`}
                </span>
                <span className="shrink-0 text-muted tabular-nums">{millis} ms</span>
              </p>
              <p className="wrap-anywhere text-muted">{detail}</p>
            </li>
          ))}
        </ol>
      </Disclosure>
    </div>
  );
}
