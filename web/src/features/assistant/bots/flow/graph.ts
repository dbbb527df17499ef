import type { Schemas } from "@/api/types";
import { STEPS, type Exit, type StepKind } from "./steps";

export type FlowNode = Schemas["FlowNode"];
export type FlowEdge = Schemas["FlowEdge"];

export interface Graph {
  nodes: FlowNode[];
  edges: FlowEdge[];
}

/** The room that a node takes on the canvas, with the gap to the next. */
const COLUMN = 220;
const ROW = 130;

/** Answers from the knowledge bases, and calls a person when they have nothing. */
export const starterFlow = (knowledge_base_ids: string[]): Graph => ({
  nodes: [
    { id: "start", x: 0, y: 0, step: STEPS.start.blank },
    { id: "retrieve-1", x: 0, y: ROW, step: { ...STEPS.retrieve.blank, knowledge_base_ids } },
    { id: "model-1", x: -COLUMN / 2, y: 2 * ROW, step: STEPS.model.blank },
    { id: "answer-1", x: -COLUMN / 2, y: 3 * ROW, step: { kind: "answer", text: "{{answer}}" } },
    { id: "hand_over-1", x: COLUMN / 2, y: 2 * ROW, step: STEPS.hand_over.blank },
  ],
  edges: [
    { from: "start", exit: "next", to: "retrieve-1" },
    { from: "retrieve-1", exit: "next", to: "model-1" },
    { from: "retrieve-1", exit: "no", to: "hand_over-1" },
    { from: "model-1", exit: "next", to: "answer-1" },
  ],
});

/** A node in the first free place under `above`, or under the whole flow. */
export function newNode({ nodes }: Graph, kind: StepKind, above?: FlowNode): FlowNode {
  let number = 1;
  while (nodes.some(({ id }) => id === `${kind}-${number}`)) number++;
  const place = { x: above?.x ?? 0, y: (above?.y ?? Math.max(0, ...nodes.map(({ y }) => y))) + ROW };
  while (nodes.some(({ x, y }) => Math.abs(x - place.x) < COLUMN && Math.abs(y - place.y) < ROW)) place.x += COLUMN / 2;
  return { id: `${kind}-${number}`, ...place, step: STEPS[kind].blank };
}

export const withChanged = ({ nodes, edges }: Graph, id: string, change: Partial<FlowNode>): Graph => ({
  nodes: nodes.map((node) => (node.id === id ? { ...node, ...change } : node)),
  edges,
});

/** An exit leads to one node, or with an empty `to` to none. */
export function withExit({ nodes, edges }: Graph, from: string, exit: Exit, to: string): Graph {
  const others = edges.filter((edge) => edge.from !== from || edge.exit !== exit);
  return { nodes, edges: to ? [...others, { from, exit, to }] : others };
}

export const without = ({ nodes, edges }: Graph, id: string): Graph => ({
  nodes: nodes.filter((node) => node.id !== id),
  edges: edges.filter(({ from, to }) => from !== id && to !== id),
});

/** Puts a node back, with those of its connections that there is still room for. */
export function withRestored(graph: Graph, node: FlowNode, before: FlowEdge[]): Graph {
  const has = (id: string) => graph.nodes.some((it) => it.id === id);
  const id = has(node.id) ? newNode(graph, node.step.kind).id : node.id;
  const renamed = (end: string) => (end === node.id ? id : end);
  const edges = before
    .map(({ from, exit, to }) => ({ from: renamed(from), exit, to: renamed(to) }))
    .filter(({ from, to }) => [from, to].includes(id) && [from, to].every((end) => end === id || has(end)))
    .filter(({ from, exit }) => !graph.edges.some((edge) => edge.from === from && edge.exit === exit));
  return { nodes: [...graph.nodes, { ...node, id }], edges: [...graph.edges, ...edges] };
}

/** The nodes in rows, each below all that lead to it other than by a loop. */
export function inRows({ nodes, edges }: Graph): FlowNode[] {
  const onward = ({ id, step }: FlowNode) =>
    STEPS[step.kind].exits.flatMap((exit) => {
      const to = edges.find((edge) => edge.from === id && edge.exit === exit)?.to;
      return nodes.filter((node) => node.id === to);
    });
  const rows = new Map<FlowNode, number>();
  const order: FlowNode[] = [];
  function visit(node: FlowNode) {
    if (rows.has(node)) return;
    rows.set(node, 0);
    onward(node).forEach(visit);
    order.unshift(node);
  }
  [...nodes.filter(({ step }) => step.kind === "start"), ...nodes].forEach(visit);

  const rowOf = (node: FlowNode) => rows.get(node) ?? 0;
  for (const [index, node] of order.entries()) {
    for (const next of onward(node).filter((it) => order.indexOf(it) > index)) {
      rows.set(next, Math.max(rowOf(next), rowOf(node) + 1));
    }
  }
  return nodes.map((node) => {
    // A connection that passes this row gets a place in it too, so that it is not hidden behind a node.
    const passing = nodes.filter((other) => rowOf(other) < rowOf(node)).flatMap(onward);
    const row = [...rows.keys()].filter(
      (other) => rowOf(other) === rowOf(node) || (rowOf(other) > rowOf(node) && passing.includes(other)),
    );
    return { ...node, x: (row.indexOf(node) - (row.length - 1) / 2) * COLUMN, y: rowOf(node) * ROW };
  });
}

/** Moves the nodes to where they are in `placed`. */
export const withPlaces = (graph: Graph, placed: FlowNode[]) =>
  placed.reduce((moved, { id, x, y }) => withChanged(moved, id, { x, y }), graph);

/** `message`, and every variable that some node fills. */
export function variablesOf({ nodes }: Graph) {
  const filled = nodes.flatMap(({ step }) => ("variable" in step && step.kind !== "condition" && step.variable) || []);
  return [...new Set(["message", ...filled])];
}
