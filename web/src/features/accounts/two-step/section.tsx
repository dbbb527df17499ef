import { ShieldCheck } from "lucide-react";
import { useState } from "react";
import { answer, api } from "@/api/client";
import { Badge } from "@/components/badge";
import { Button } from "@/components/button";
import { Dialog } from "@/components/dialog";
import { FormSection } from "@/components/form/form";
import { count } from "@/lib/format";
import { useMe } from "../me";
import { Reconfirm, RecoveryCodes, SetUp } from "./set-up";

export function TwoStepSection() {
  const { sign_in, organisation } = useMe();
  const { totp, recovery_codes_left, organisation_requires_totp } = sign_in;
  const [dialog, setDialog] = useState<"set-up" | "codes" | "off">();
  const close = () => setDialog(undefined);
  return (
    <FormSection title="Two-step sign-in" about="A code from your phone, asked for after your password.">
      {totp ? (
        <>
          <p className="flex flex-wrap items-center gap-2">
            <Badge tone="good" icon={ShieldCheck}>
              On
            </Badge>
            You have {count(recovery_codes_left, "recovery code")} left.
            {organisation_requires_totp && ` ${organisation.name} requires two-step sign-in.`}
          </p>
          <div className="flex flex-wrap gap-2">
            <Button onClick={() => setDialog("codes")}>New recovery codes</Button>
            <Button onClick={() => setDialog("set-up")}>Move to another phone</Button>
            {!organisation_requires_totp && <Button onClick={() => setDialog("off")}>Turn off</Button>}
          </div>
        </>
      ) : (
        <div className="flex flex-wrap items-center justify-between gap-3">
          <p>It is off: your password alone opens your account.</p>
          <Button variant="primary" onClick={() => setDialog("set-up")}>
            Set up
          </Button>
        </div>
      )}
      {dialog === "set-up" && (
        <Dialog title="Set up two-step sign-in" onClose={close}>
          <SetUp onDone={close} />
        </Dialog>
      )}
      {dialog === "codes" && <NewCodesDialog onClose={close} />}
      {dialog === "off" && (
        <Dialog title="Turn off two-step sign-in" about="Your password alone will open your account." onClose={close}>
          <Reconfirm
            label="Turn off"
            submit={(body) => answer(api.POST("/me/totp/turn-off", { body }))}
            onDone={close}
          />
        </Dialog>
      )}
    </FormSection>
  );
}

function NewCodesDialog({ onClose }: { onClose: () => void }) {
  const [codes, setCodes] = useState<string[]>();
  return (
    <Dialog title="New recovery codes" about="The earlier ones stop working." onClose={onClose}>
      {codes ? (
        <RecoveryCodes codes={codes} onDone={onClose} />
      ) : (
        <Reconfirm
          label="Make new codes"
          submit={(body) => answer(api.POST("/me/totp/recovery-codes", { body }))}
          onDone={({ recovery_codes }) => setCodes(recovery_codes)}
        />
      )}
    </Dialog>
  );
}
