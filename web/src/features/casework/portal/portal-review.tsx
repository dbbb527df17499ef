import { Download } from "lucide-react";
import type { Schemas } from "@/api/types";
import { Button } from "@/components/button";
import { Card, Rows } from "@/components/card";
import { Notice } from "@/components/notice";
import { Section } from "@/components/page";
import { cn } from "@/lib/cn";
import { useAction } from "@/lib/use-action";
import { Exchange } from "../reviews/exchange";
import { OUTCOMES, STAGES } from "../reviews/marks";
import { AnswerForm } from "./answer-form";
import type { Portal, PortalMatter } from "./use-portal";

interface Props {
  review: Schemas["PortalReview"];
  matter: PortalMatter;
  portal: Portal;
  onDraft: (text: string) => void;
}

export function PortalReview({ review: { id, title, stage, outcome, requests }, matter, portal, onDraft }: Props) {
  const report = useAction(() => portal.saveReport(id));
  const fileName = (documentId: string) => matter.documents.find((it) => it.id === documentId)?.file_name ?? "A file";
  const getReport = (
    <Button variant="primary" icon={<Download />} busy={report.isPending} onClick={() => report.mutate()}>
      Download the report
    </Button>
  );
  return (
    <Section title={title}>
      {outcome ? (
        <Notice tone={OUTCOMES[outcome].tone} title={OUTCOMES[outcome].label} action={getReport}>
          The review is complete. Its report gives the grounds.
        </Notice>
      ) : (
        <Progress stage={stage} />
      )}
      {requests.length > 0 && (
        <Rows label="Requests">
          {requests.toReversed().map((request) => (
            <li key={request.id} className="space-y-3">
              <Exchange
                request={outcome && request.status === "open" ? { ...request, status: "closed" } : request}
                file={fileName}
              />
              {!outcome && request.status !== "closed" && (
                <AnswerForm
                  reviewId={id}
                  request={request}
                  portal={portal}
                  takesFiles={!matter.closed}
                  onDraft={onDraft}
                />
              )}
            </li>
          ))}
        </Rows>
      )}
    </Section>
  );
}

function Progress({ stage }: { stage: Schemas["ReviewStageName"] }) {
  const all = Object.keys(STAGES);
  const reached = all.indexOf(stage);
  return (
    <Card className="space-y-2 p-4">
      <p>
        <span className="text-muted">
          Stage {reached + 1} of {all.length}:
        </span>{" "}
        <span className="font-medium">{STAGES[stage]}</span>
      </p>
      <div aria-hidden className="flex gap-1">
        {all.map((name, index) => (
          <span key={name} className={cn("h-1.5 flex-1 rounded-full", index <= reached ? "bg-accent" : "bg-hover")} />
        ))}
      </div>
    </Card>
  );
}
