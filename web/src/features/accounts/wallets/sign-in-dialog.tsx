import { useState } from "react";
import { answer, publicApi } from "@/api/client";
import type { Schemas } from "@/api/types";
import { Dialog } from "@/components/dialog";
import { Form, Submit } from "@/components/form/form";
import { useApiForm } from "@/components/form/use-api-form";
import { addressTenant } from "../branding/address";
import { useCodeStep } from "../credentials/fields";
import { useArrival } from "../credentials/link-gate";
import { WalletChoice } from "./choice";

type Signed = Schemas["WalletSignature"];

export default function WalletSignInDialog({ next, onClose }: { next: string; onClose: () => void }) {
  // Kept while a code is owed, so that the wallet is not asked twice.
  const [signed, setSigned] = useState<Signed>();
  const codeStep = useCodeStep();
  const arrive = useArrival(next);
  const logIn = (proof: Signed, code?: string) =>
    codeStep.attempt(
      answer(publicApi.POST("/auth/wallet/login", { body: { ...proof, code, tenant: addressTenant() } })),
    );
  const form = useApiForm({
    values: { code: "" },
    submit: async ({ code }) => signed && (await logIn(signed, code)),
    onDone: arrive,
  });

  async function onSigned(proof: Signed) {
    const granted = await logIn(proof);
    if (granted) await arrive(granted);
    else setSigned(proof);
  }

  return (
    <Dialog
      title="Sign in with a wallet"
      about="For a wallet that you have linked to your account, if your organisation allows it."
      onClose={onClose}
    >
      {signed ? (
        <Form form={form}>
          {codeStep.field}
          <Submit form={form} label="Sign in" layout="wide" />
        </Form>
      ) : (
        <WalletChoice
          challenge={(body) => answer(publicApi.POST("/auth/wallet/challenge", { body }))}
          onSigned={onSigned}
        />
      )}
    </Dialog>
  );
}
