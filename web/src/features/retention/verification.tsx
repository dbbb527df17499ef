import { useQuery } from "@tanstack/react-query";
import { ShieldCheck } from "lucide-react";
import { useState } from "react";
import { answer, api } from "@/api/client";
import { finished } from "@/api/jobs";
import type { Schemas } from "@/api/types";
import { Button } from "@/components/button";
import { CopyBox } from "@/components/copy-box";
import { Disclosure } from "@/components/disclosure";
import { fieldsOf } from "@/components/form/fields";
import { FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import { Notice } from "@/components/notice";
import { Loaded } from "@/components/states";
import { Time } from "@/components/time";
import { count, formatDateTime } from "@/lib/format";

const Field = fieldsOf<{ checkpoint: string }>();
const FINGERPRINT = /^\s*[\da-f]{64}\s*$/i;

/** The result of the last verification, and the way to a new one. */
export function Verification() {
  const [asking, setAsking] = useState(false);
  const latest = useQuery({
    queryKey: ["audit-verifications"],
    queryFn: () => answer(api.GET("/audit/verifications", { params: { query: { limit: 1 } } })),
  });
  const action = (
    <Button size="small" icon={<ShieldCheck />} onClick={() => setAsking(true)}>
      Verify the trail
    </Button>
  );
  return (
    <>
      <Loaded query={latest}>
        {({ items: [last] }) =>
          last ? (
            <Notice
              tone={last.intact ? "good" : "bad"}
              title={last.intact ? "Nothing was altered or removed" : "The trail is not as it was written"}
              action={action}
            >
              <Result {...last} />
            </Notice>
          ) : (
            <Notice action={action}>Each entry seals the ones before it, so any edit or removal can be found.</Notice>
          )
        }
      </Loaded>
      {asking && <VerifyDialog onClose={() => setAsking(false)} />}
    </>
  );
}

function Result(result: Schemas["AuditVerification"]) {
  const { entries, finished_at, requested_by, findings, checkpoint, compared_with } = result;
  return (
    <div className="flex flex-col gap-2">
      <p>
        {count(entries, "entry", "entries")} checked <Time at={finished_at} /> for {requested_by}
        {compared_with && `, and compared with the checkpoint of ${formatDateTime(compared_with)}`}.
      </p>
      {findings.length > 0 && (
        <ul aria-label="Findings" className="list-disc pl-5">
          {findings.map(({ detail, at }, index) => (
            <li key={index}>
              {at && `Around ${formatDateTime(at)}: `}
              {detail}
            </li>
          ))}
        </ul>
      )}
      {checkpoint && (
        <Disclosure title="A checkpoint to keep">
          <p>Keep this somewhere else. With it, a later check also shows if the trail was rewritten or cut back.</p>
          <CopyBox label="Checkpoint" value={checkpoint} />
        </Disclosure>
      )}
    </div>
  );
}

function VerifyDialog({ onClose }: { onClose: () => void }) {
  const form = useApiForm({
    values: { checkpoint: "" },
    submit: async ({ checkpoint }) => {
      const body = FINGERPRINT.test(checkpoint) ? { fingerprint: checkpoint } : { checkpoint };
      const job = await finished(await answer(api.POST("/audit/verifications", { body })));
      if (job.status !== "done") throw new Error(job.error ?? "The check was cancelled.");
    },
    onDone: onClose,
  });
  return (
    <FormDialog
      form={form}
      title="Verify the audit trail"
      about="Every entry is checked against its seal and its neighbours. A long trail takes some minutes, and the check goes on if you leave."
      submit={form.busy ? "Checking…" : "Verify"}
      onClose={onClose}
    >
      <Field.Area
        name="checkpoint"
        label="An earlier checkpoint"
        hint="Paste one from an owner’s weekly mail, an export or a bundle, or a fingerprint that you kept. The trail must still hold all that it held then."
        optional
        code
      />
    </FormDialog>
  );
}
