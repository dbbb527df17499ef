import { answer, api } from "@/api/client";
import type { Schemas } from "@/api/types";
import { Badge } from "@/components/badge";
import { Button } from "@/components/button";
import { Rows } from "@/components/card";
import { Notice } from "@/components/notice";
import { Time } from "@/components/time";
import { useAction } from "@/lib/use-action";
import type { Draft } from "../draft";
import type { Opinion } from "../queries";

type Suggestion = Schemas["OpinionSuggestion"];

export const isPending = ({ accepted }: Suggestion) => typeof accepted !== "boolean";

export function SuggestionsPanel({ opinion, ...props }: { opinion: Opinion; draft: Draft; editable: boolean }) {
  const { suggestions } = opinion;
  if (suggestions.length === 0) return <Notice>No other wording has been suggested.</Notice>;
  return (
    <Rows label="Suggestions">
      {[...suggestions.filter(isPending), ...suggestions.filter((it) => !isPending(it))].map((suggestion) => (
        <Row key={suggestion.id} suggestion={suggestion} {...props} />
      ))}
    </Rows>
  );
}

function Row({ suggestion, draft, editable }: { suggestion: Suggestion; draft: Draft; editable: boolean }) {
  const { id, quote, replacement, comment, by, at, accepted } = suggestion;
  const settle = useAction(async (verdict: boolean) => {
    await draft.save();
    const params = { path: { id: draft.id, suggestion_id: id } };
    const body = { accepted: verdict };
    draft.follow(await answer(api.PUT("/opinions/{id}/suggestions/{suggestion_id}", { params, body })));
  });
  return (
    <li className="flex flex-col items-start gap-2">
      <p className="text-[0.8125rem] text-muted">
        <span className="font-medium text-ink">{by.name}</span> · <Time at={at} />
      </p>
      <p dir="auto" className="quoted">
        <del>{quote}</del> {replacement && <ins>{replacement}</ins>}
      </p>
      {comment && <p dir="auto">{comment}</p>}
      {!isPending(suggestion) && (
        <Badge tone={accepted ? "good" : "neutral"}>{accepted ? "Accepted" : "Rejected"}</Badge>
      )}
      {isPending(suggestion) && editable && (
        <div className="flex gap-2">
          {[true, false].map((verdict) => (
            <Button
              key={String(verdict)}
              size="small"
              busy={settle.isPending && settle.variables === verdict}
              onClick={() => settle.mutate(verdict)}
            >
              {verdict ? "Accept" : "Reject"}
            </Button>
          ))}
        </div>
      )}
    </li>
  );
}
