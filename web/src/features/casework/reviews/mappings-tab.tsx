import { Check, CheckCheck, CircleCheck, CircleHelp, CircleMinus, Files, Plus, X } from "lucide-react";
import { useState } from "react";
import { Link } from "react-router";
import { answer, api, byId } from "@/api/client";
import type { Schemas } from "@/api/types";
import { MarkBadge, type Mark } from "@/components/badge";
import { Button, IconButton } from "@/components/button";
import { Card } from "@/components/card";
import { ConfirmDialog } from "@/components/form/form-dialog";
import { Section } from "@/components/page";
import { Empty } from "@/components/states";
import { count } from "@/lib/format";
import { useAction } from "@/lib/use-action";
import { useWorkspace } from "./context";
import { RequirementName } from "./marks";

type State = Schemas["MappingState"];

const STATES: Record<State, Mark> = {
  proposed: { label: "Proposed", icon: CircleHelp, tone: "accent" },
  confirmed: { label: "Confirmed", icon: CircleCheck, tone: "good" },
  removed: { label: "Removed", icon: CircleMinus, tone: "neutral" },
};

/** Requirements down the side and documents along the top. */
export function Component() {
  const { review, requirements, documents, canJudge } = useWorkspace();
  const [removing, setRemoving] = useState(false);
  const send = (body: Schemas["MappingDecision"]) =>
    answer(api.POST("/reviews/{id}/mappings", { ...byId(review.id), body }));
  const decide = useAction(send);
  const proposed = requirements.flatMap(({ mappings }) => mappings).filter(({ state }) => state === "proposed").length;
  if (documents.length === 0) {
    return (
      <Empty icon={Files} title="No documents to map">
        Once the matter has documents, a run proposes which of them bear on each requirement.
      </Empty>
    );
  }
  const actions = canJudge && proposed > 0 && (
    <>
      <Button size="small" icon={<X />} onClick={() => setRemoving(true)}>
        Remove all proposed
      </Button>
      <Button size="small" icon={<CheckCheck />} onClick={() => decide.mutate({ state: "confirmed" })}>
        Confirm all proposed
      </Button>
    </>
  );
  return (
    <Section
      title="Which documents bear on which requirement"
      about="Evidence is sought in the proposed and the confirmed ones. No run changes what you decide here."
      actions={actions}
    >
      <Card role="group" aria-label="Mappings" tabIndex={0} className="relative max-h-[75dvh] overflow-auto">
        <table className="data-table">
          <thead>
            <tr className="sticky top-0 z-20 bg-surface">
              <th scope="col">Requirement</th>
              {documents.map(({ id, file_name, readable }) => (
                <th key={id} scope="col" className="min-w-40">
                  <Link to={`/documents/${id}`} className="link wrap-anywhere">
                    {file_name}
                  </Link>
                  {!readable && " (not read)"}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {requirements.map((line) => (
              <tr key={line.id}>
                <th scope="row" className="left-0 z-10 min-w-44 bg-surface font-normal sm:sticky sm:min-w-64">
                  <RequirementName of={line} />
                </th>
                {documents.map(({ id, file_name }) => (
                  <Cell
                    key={id}
                    name={`${file_name} for ${line.id}`}
                    state={line.mappings.find(({ document_id }) => document_id === id)?.state}
                    canEdit={canJudge}
                    onDecide={(state) =>
                      decide.mutate({ state, mappings: [{ requirement_id: line.id, document_id: id }] })
                    }
                  />
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </Card>
      {removing && (
        <ConfirmDialog
          title={`Remove ${count(proposed, "proposed mapping")}?`}
          about="Confirmed ones stay. A removed one can be confirmed later."
          submit="Remove"
          danger
          onConfirm={() => send({ state: "removed" })}
          onClose={() => setRemoving(false)}
        />
      )}
    </Section>
  );
}

interface CellProps {
  name: string;
  state?: State;
  canEdit: boolean;
  onDecide: (state: State) => void;
}

function Cell({ name, state, canEdit, onDecide }: CellProps) {
  const counts = state === "proposed" || state === "confirmed";
  return (
    <td>
      <div className="-my-1 flex min-h-7 items-center gap-0.5">
        {state && <MarkBadge mark={STATES[state]} />}
        {canEdit && state === "proposed" && (
          <IconButton
            label={`Confirm ${name}`}
            icon={<Check />}
            className="size-7"
            onClick={() => onDecide("confirmed")}
          />
        )}
        {canEdit && (
          <IconButton
            label={`${counts ? "Remove" : "Add"} ${name}`}
            icon={counts ? <X /> : <Plus />}
            className="size-7"
            onClick={() => onDecide(counts ? "removed" : "confirmed")}
          />
        )}
      </div>
    </td>
  );
}
