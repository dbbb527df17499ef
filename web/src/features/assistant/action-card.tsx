import { useMutation, useQueryClient } from "@tanstack/react-query";
import { ArrowRight, Check, CircleHelp, X } from "lucide-react";
import { Link } from "react-router";
import { answer, api } from "@/api/client";
import { reasonOf } from "@/api/error";
import type { Schemas } from "@/api/types";
import { Badge } from "@/components/badge";
import { Button } from "@/components/button";
import { Notice } from "@/components/notice";

interface Props {
  conversationId: string;
  action: Schemas["AssistantAction"];
}

const OUTCOMES = {
  started: { tone: "warn", icon: CircleHelp, children: "Confirmed, outcome not known" },
  done: { tone: "good", icon: Check, children: "Done" },
  declined: { icon: X, children: "Declined" },
} as const;

/** A link that the assistant offers, or something that it would do if the person confirms. */
export function ActionCard({ conversationId, action: { id, summary, state, link } }: Props) {
  const client = useQueryClient();
  const decide = useMutation({
    mutationFn: (choice: "confirm" | "decline") =>
      answer(
        api.POST(`/assistant/conversations/{id}/actions/{action_id}/${choice}`, {
          params: { path: { id: conversationId, action_id: id } },
        }),
      ),
    // It may have been started all the same, or decided in another tab.
    onError: () => client.invalidateQueries(),
  });
  const choose = (choice: "confirm" | "decline") => ({
    busy: decide.isPending && decide.variables === choice,
    disabled: decide.isPending && decide.variables !== choice,
    onClick: () => decide.mutate(choice),
  });

  if (state === "link") {
    return (
      <Link to={link} className="link flex w-fit gap-1.5 font-medium wrap-anywhere">
        <ArrowRight className="mt-0.5" />
        {summary}
      </Link>
    );
  }
  return (
    <div role="group" aria-label="Proposed action" className="flex flex-col gap-2.5 rounded-lg border bg-canvas p-3">
      <p dir="auto" className="font-medium wrap-anywhere">
        {summary}
      </p>
      {decide.error && <Notice tone="bad">{reasonOf(decide.error)}</Notice>}
      <div className="flex flex-wrap items-center gap-2">
        {state === "proposed" ? (
          <>
            <Button size="small" variant="primary" {...choose("confirm")}>
              Confirm
            </Button>
            <Button size="small" {...choose("decline")}>
              Decline
            </Button>
          </>
        ) : (
          <Badge {...OUTCOMES[state]} />
        )}
        {state !== "declined" && (
          <Link to={link} className="link ml-auto text-[0.8125rem]">
            {state === "proposed" ? "Look first" : "Open it"}
          </Link>
        )}
      </div>
    </div>
  );
}
