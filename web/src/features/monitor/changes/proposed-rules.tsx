import { useQuery } from "@tanstack/react-query";
import { BellOff } from "lucide-react";
import { answer, api, byId } from "@/api/client";
import type { IgnoreOffer, Source } from "@/api/types";
import { Button } from "@/components/button";
import { Card } from "@/components/card";
import { Section } from "@/components/page";
import { useCan } from "@/features/accounts";
import { count } from "@/lib/format";
import { useAction } from "@/lib/use-action";
import { Hidden } from "./hidden-changes";

/** Rules for what keeps changing in a source. Nothing is hidden until a person accepts one. */
export function ProposedRules({ source: { id, latest_revision_id, health } }: { source: Source }) {
  const { data } = useQuery({
    queryKey: ["sources", id, "proposed-rules", latest_revision_id],
    queryFn: () => answer(api.GET("/sources/{id}/proposed-rules", byId(id))),
    enabled: Boolean(health.last_changed_at),
  });
  if (!data?.items.length) return null;
  return (
    <Section title="This keeps changing" about="If it is noise, accept the rule. Until then, each change is reported.">
      {data.items.map((proposal) => (
        <Proposal key={proposal.rule.value} sourceId={id} proposal={proposal} />
      ))}
    </Section>
  );
}

function Proposal({ sourceId, proposal }: { sourceId: string; proposal: IgnoreOffer }) {
  const { rule, hidden_count } = proposal;
  const canAccept = useCan("sources:write");
  const accept = useAction(
    () => answer(api.POST("/sources/{id}/ignore-rules", { ...byId(sourceId), body: { rule } })),
    "The rule is in the source’s settings.",
  );
  return (
    <Card>
      <div className="flex flex-wrap items-center justify-between gap-3 p-3">
        <p className="min-w-0 flex-1 basis-56 font-medium">{rule.description}</p>
        {canAccept && (
          <Button icon={<BellOff />} busy={accept.isPending} onClick={() => accept.mutate()}>
            Accept the rule
          </Button>
        )}
      </div>
      <details>
        <summary className="cursor-pointer px-3 pb-3 text-muted">
          It would have hidden {count(hidden_count, "difference")}
        </summary>
        <Hidden offer={proposal} />
      </details>
    </Card>
  );
}
