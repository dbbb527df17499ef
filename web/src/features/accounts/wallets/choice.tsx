import { useMutation } from "@tanstack/react-query";
import { Wallet } from "lucide-react";
import { useState } from "react";
import { ApiError } from "@/api/error";
import type { Schemas } from "@/api/types";
import { Button } from "@/components/button";
import { Notice } from "@/components/notice";
import { CHAINS, findProviders, type Provider } from "./providers";

/** EIP-1193's code for a request that the person declined. */
const DECLINED = 4001;

interface Props {
  challenge: (body: Schemas["WalletChallengeRequest"]) => Promise<Schemas["WalletChallenge"]>;
  onSigned: (signed: Schemas["WalletSignature"], address: string) => unknown;
}

/** Wallets reject with plain objects as well as with errors. */
function reason(error: unknown, wallet = "The wallet") {
  if (error instanceof ApiError) return error.problem.errors?.[0]?.message ?? error.message;
  const { code, message = "" } = (error ?? {}) as { code?: number; message?: string };
  return code === DECLINED ? `The request was declined in ${wallet}.` : `${wallet} did not sign. ${message}`;
}

/** Offers the wallets of this browser, and has the chosen one sign a challenge. */
export function WalletChoice({ challenge, onSigned }: Props) {
  const [providers, setProviders] = useState(findProviders);
  const signing = useMutation({
    meta: { readOnly: true },
    mutationFn: async ({ chain, connect }: Provider) => {
      const { sign, ...account } = await connect();
      const { nonce, message } = await challenge({ chain, ...account, origin: location.origin });
      await onSigned({ nonce, signature: await sign(message) }, account.address);
    },
  });

  if (providers.length === 0) {
    const lookAgain = (
      <Button size="small" onClick={() => setProviders(findProviders())}>
        Look again
      </Button>
    );
    return (
      <Notice title="No wallet was found in this browser" action={lookAgain}>
        It takes an extension for Ethereum or Solana, or Keplr for Cosmos.
      </Notice>
    );
  }
  return (
    <div className="flex flex-col gap-2">
      {providers.map((provider, index) => (
        <Button
          key={index}
          icon={<Wallet />}
          className="h-11 justify-start gap-2.5"
          busy={signing.isPending && signing.variables === provider}
          onClick={() => signing.mutate(provider)}
        >
          <span className="truncate">{provider.name}</span>{" "}
          <span className="ml-auto font-normal text-muted">{CHAINS[provider.chain]}</span>
        </Button>
      ))}
      {signing.isPending && <Notice>Answer the request in {signing.variables.name}.</Notice>}
      {signing.isError && <Notice tone="bad">{reason(signing.error, signing.variables.name)}</Notice>}
    </div>
  );
}
