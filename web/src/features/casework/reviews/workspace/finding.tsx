import { Gavel } from "lucide-react";
import { useState } from "react";
import { answer, api, byId } from "@/api/client";
import { MarkBadge, markOptions } from "@/components/badge";
import { Button } from "@/components/button";
import { Disclosure } from "@/components/disclosure";
import { fieldsOf } from "@/components/form/fields";
import { FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import { count } from "@/lib/format";
import { Byline } from "../byline";
import { useWorkspace } from "../context";
import { FINDINGS, isMachines, Stale } from "../marks";
import type { Line, Remark } from "../queries";
import { RequestDialog } from "../request-dialog";

const Field = fieldsOf<{ status: string; reason: string }>();

/** The status that counts, and people's reasons for it. */
export function Finding({ line }: { line: Line }) {
  const { canJudge } = useWorkspace();
  const [dialog, setDialog] = useState<"judge" | "request">();
  const close = () => setDialog(undefined);
  const [latest, ...earlier] = line.overrides.toReversed();
  return (
    <>
      <div className="flex flex-wrap gap-1">
        <MarkBadge mark={FINDINGS[line.status]} />
        {line.stale && <Stale />}
      </div>
      {line.stale && (
        <p className="text-[0.8125rem] text-warn">
          {line.stale} {canJudge && (latest ? "Judge it again." : "Run it again, or judge it yourself.")}
        </p>
      )}
      {isMachines(line) && <p className="text-xs text-muted">This is the machine's finding. Nobody has judged it.</p>}
      {latest && <Judgement override={latest} lead="Judged by" />}
      {earlier.length > 0 && (
        <Disclosure title={count(earlier.length, "earlier judgement")}>
          {earlier.map((it) => (
            <Judgement key={it.id} override={it} lead={`${FINDINGS[it.status ?? "needs_review"].label}, by`} />
          ))}
        </Disclosure>
      )}
      {canJudge && (
        <div className="flex flex-wrap gap-2 pt-1">
          <Button size="small" variant="primary" icon={<Gavel />} onClick={() => setDialog("judge")}>
            Judge
          </Button>
          <Button size="small" onClick={() => setDialog("request")}>
            Request a revision
          </Button>
        </div>
      )}
      {dialog === "judge" && <JudgeDialog line={line} onClose={close} />}
      {dialog === "request" && <RequestDialog requirementId={line.id} onClose={close} />}
    </>
  );
}

function Judgement({ override: { text, by, at }, lead }: { override: Remark; lead: string }) {
  return (
    <div>
      <p dir="auto" className="whitespace-pre-line">
        {text}
      </p>
      <Byline lead={lead} by={by.name} at={at} />
    </div>
  );
}

function JudgeDialog({ line, onClose }: { line: Line; onClose: () => void }) {
  const { review } = useWorkspace();
  const form = useApiForm({
    values: { status: line.status === "needs_review" ? "" : line.status, reason: "" },
    submit: ({ status, reason }) => {
      const body = { requirement_id: line.id, status: status as Line["status"], reason };
      return answer(api.POST("/reviews/{id}/overrides", { ...byId(review.id), body }));
    },
    onDone: onClose,
  });
  return (
    <FormDialog
      form={form}
      title={`Judge requirement ${line.id}`}
      about={line.text}
      submit="Save judgement"
      onClose={onClose}
    >
      <Field.Select
        name="status"
        label="Status"
        required="Choose a status."
        options={[{ value: "", label: "Choose…" }, ...markOptions(FINDINGS)]}
      />
      <Field.Area
        name="reason"
        label="Reason"
        hint="It overrides the machine's finding, stays on the record, and goes into the team's report."
        required="Give your reason."
      />
    </FormDialog>
  );
}
