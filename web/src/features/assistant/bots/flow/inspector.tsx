import { Trash2 } from "lucide-react";
import { useId } from "react";
import { IconButton } from "@/components/button";
import { Notice } from "@/components/notice";
import { Select } from "@/components/select";
import { useBot } from "../context";
import { LiveForm } from "../live-form";
import { variablesOf, type FlowNode, type Graph } from "./graph";
import { StepFields } from "./step-fields";
import { nodeName, STEPS, type Exit, type Step } from "./steps";

const EXITS: Record<Exit, string> = { next: "Next leads to", yes: "Yes leads to", no: "No leads to" };

interface Props {
  graph: Graph;
  node: FlowNode;
  onChange: (step: Step) => void;
  onConnect: (exit: Exit, to: string) => void;
  onRemove: () => void;
}

export function Inspector({ graph, node: { id, step }, onChange, onConnect, onRemove }: Props) {
  const prefix = useId();
  const { about, exits } = STEPS[step.kind];
  const problems = useBot().bot.problems.filter(({ node_id }) => node_id === id);
  const targets = graph.nodes
    .filter((node) => node.step.kind !== "start")
    .map((node) => ({ value: node.id, label: nodeName(node.id) }));
  return (
    <section aria-label="Inspector" className="flex flex-col gap-4">
      <div>
        <div className="flex min-h-8 items-center justify-between gap-2">
          <h2 className="text-[0.9375rem] font-semibold">{nodeName(id)}</h2>
          {step.kind !== "start" && <IconButton label="Delete node" icon={<Trash2 />} onClick={onRemove} />}
        </div>
        <p className="text-muted">{about}</p>
      </div>
      {step.kind !== "start" && (
        <LiveForm values={step} onChange={onChange}>
          <StepFields step={step} variables={variablesOf(graph)} />
        </LiveForm>
      )}
      {exits.map((exit) => (
        <div key={exit} className="flex flex-col gap-1.5">
          <label htmlFor={prefix + exit} className="font-medium">
            {EXITS[exit]}
          </label>
          <Select
            id={prefix + exit}
            options={[
              { value: "", label: exit === "no" && exits.includes("next") ? "The same as next" : "Nowhere" },
              ...targets,
            ]}
            value={graph.edges.find((edge) => edge.from === id && edge.exit === exit)?.to ?? ""}
            onChange={({ target }) => onConnect(exit, target.value)}
          />
        </div>
      ))}
      {problems.length > 0 && <Notice tone="warn">{problems.map(({ message }) => message).join(" ")}</Notice>}
    </section>
  );
}
