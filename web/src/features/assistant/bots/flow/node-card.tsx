import { Handle, Position, type Node, type NodeProps } from "@xyflow/react";
import { TriangleAlert } from "lucide-react";
import { cn } from "@/lib/cn";
import { nodeName, STEPS, summary, type Step } from "./steps";

export type CardNode = Node<{ step: Step; problems: string[] }, "card">;

const DOT = "size-3 rounded-full border-2 border-surface";

export function NodeCard({ id, selected, data: { step, problems } }: NodeProps<CardNode>) {
  const { icon: Icon, exits } = STEPS[step.kind];
  const [problem] = problems;
  return (
    <div
      className={cn(
        "w-48 rounded-lg border border-edge bg-surface text-xs shadow-xs",
        problem && "border-warn",
        selected && "border-accent ring-2 ring-accent",
      )}
    >
      {step.kind !== "start" && <Handle type="target" position={Position.Top} className={DOT} />}
      <div className="px-3 py-2">
        <p className="flex items-center gap-1.5 text-sm font-medium">
          <Icon className="text-accent" />
          {nodeName(id)}
        </p>
        {problem ? (
          <p className="mt-1 flex gap-1.5 text-warn" title={problems.join("\n")}>
            <TriangleAlert className="size-3.5" />
            <span className="line-clamp-2">{problem}</span>
          </p>
        ) : (
          <p className="mt-1 truncate text-muted">{summary(step)}</p>
        )}
      </div>
      <div className="flex divide-x border-t text-center text-muted empty:hidden">
        {exits.map((exit) => (
          <div key={exit} className="relative flex-1 pt-0.5 pb-2">
            {exit}
            <Handle id={exit} type="source" position={Position.Bottom} className={DOT} />
          </div>
        ))}
      </div>
    </div>
  );
}
