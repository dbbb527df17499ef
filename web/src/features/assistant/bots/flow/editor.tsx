import { Plus } from "lucide-react";
import { lazy, Suspense, useState } from "react";
import { toast } from "sonner";
import { Button } from "@/components/button";
import { Card } from "@/components/card";
import { Menu, MenuItem } from "@/components/menu";
import { optionsFrom } from "@/components/select";
import { Loading } from "@/components/states";
import { Segmented } from "@/components/toggles";
import { useBot } from "../context";
import { LookForm } from "../look-form";
import { Problems } from "../problems";
import type { Chatflow } from "../queries";
import { Trial } from "../trial";
import { inRows, newNode, withChanged, withExit, without, withPlaces, withRestored, type Graph } from "./graph";
import { Inspector } from "./inspector";
import { nodeName, STEPS, type Exit, type StepKind } from "./steps";

const Canvas = lazy(() => import("./canvas"));

const PANES = optionsFrom({ node: "Node", look: "Look", trial: "Try" });

export function FlowEditor({ flow }: { flow: Chatflow }) {
  const { bot, draft } = useBot();
  const [pane, setPane] = useState("node");
  const [selectedId, setSelectedId] = useState<string>();
  const selected = flow.nodes.find(({ id }) => id === selectedId);
  const hasStart = flow.nodes.some(({ step }) => step.kind === "start");
  const addable = Object.values(STEPS).filter(({ blank }) => blank.kind !== "start" || !hasStart);

  const edit = (change: (graph: Graph) => Graph) =>
    draft.edit(({ name, design }) => ({
      name,
      design: design.kind === "chatflow" ? { ...design, ...change(design) } : design,
    }));
  const connect = (from: string, exit: Exit, to: string) => edit((graph) => withExit(graph, from, exit, to));

  function offerUndo(done: string, undo: (graph: Graph) => Graph) {
    toast(done, { action: { label: "Undo", onClick: () => edit(undo) }, duration: 10_000 });
  }

  function select(id?: string) {
    setSelectedId(id);
    if (id) setPane("node");
  }

  function add(kind: StepKind) {
    const node = newNode(flow, kind, selected);
    edit(({ nodes, edges }) => ({ nodes: [...nodes, node], edges }));
    select(node.id);
  }

  function remove(id: string) {
    const node = flow.nodes.find((it) => it.id === id);
    if (!node) return;
    edit((graph) => without(graph, id));
    offerUndo(`${nodeName(id)} was deleted`, (graph) => withRestored(graph, node, flow.edges));
  }

  function tidy() {
    edit((graph) => withPlaces(graph, inRows(graph)));
    offerUndo("The nodes were put in rows", (graph) => withPlaces(graph, flow.nodes));
  }

  return (
    <>
      <div className="grid gap-4 lg:h-[max(34rem,100dvh-17rem)] lg:grid-cols-[minmax(0,1fr)_22rem]">
        <Card role="region" aria-label="Canvas" className="relative h-112 bg-canvas lg:h-auto">
          <div className="absolute top-3 left-3 z-10">
            <Menu trigger={<Button icon={<Plus />}>Add a node</Button>}>
              {addable.map(({ label, icon, blank }) => (
                <MenuItem key={blank.kind} icon={icon} onSelect={() => add(blank.kind)}>
                  {label}
                </MenuItem>
              ))}
            </Menu>
          </div>
          <Suspense fallback={<Loading />}>
            <Canvas
              graph={flow}
              problems={bot.problems}
              selectedId={selectedId}
              onSelect={select}
              onMove={(id, place) => edit((graph) => withChanged(graph, id, place))}
              onConnect={connect}
              onRemove={remove}
              onTidy={tidy}
            />
          </Suspense>
        </Card>
        <Card className="flex min-h-0 flex-col">
          <div className="border-b p-3">
            <Segmented label="Pane" options={PANES} value={pane} onChange={setPane} />
          </div>
          <div hidden={pane === "trial"} className="relative overflow-y-auto p-4">
            {pane === "look" && <LookForm />}
            {pane === "node" &&
              (selected ? (
                <Inspector
                  key={selected.id}
                  graph={flow}
                  node={selected}
                  onChange={(step) => edit((graph) => withChanged(graph, selected.id, { step }))}
                  onConnect={(exit, to) => connect(selected.id, exit, to)}
                  onRemove={() => remove(selected.id)}
                />
              ) : (
                <p className="text-muted">
                  Choose a node to edit it. To connect two, drag from a dot at the foot of one to the top of the other,
                  or choose here where it leads.
                </p>
              ))}
          </div>
          {/* Hidden and not removed, so that a trial goes on while its nodes are edited. */}
          <div hidden={pane !== "trial"} className="h-128 min-h-0 lg:h-auto lg:flex-1">
            <Trial />
          </div>
        </Card>
      </div>
      <Problems onPick={select} />
    </>
  );
}
