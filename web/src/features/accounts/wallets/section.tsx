import { useSuspenseQuery } from "@tanstack/react-query";
import { useState } from "react";
import { toast } from "sonner";
import { answer, api, byId } from "@/api/client";
import type { Schemas } from "@/api/types";
import { Button } from "@/components/button";
import { Dialog } from "@/components/dialog";
import { FormSection } from "@/components/form/form";
import { ConfirmDialog } from "@/components/form/form-dialog";
import { Time } from "@/components/time";
import { useMe } from "../me";
import { Reconfirm } from "../two-step/set-up";
import { WalletChoice } from "./choice";
import { CHAINS } from "./providers";

/** Shown where wallets are allowed, and wherever the person has one to unlink. */
export function WalletSection() {
  const { sign_in, organisation } = useMe();
  const allowed = sign_in.organisation_allows_wallets;
  const { items } = useSuspenseQuery({ queryKey: ["wallets"], queryFn: () => answer(api.GET("/me/wallets")) }).data;
  const [linking, setLinking] = useState(false);
  if (!allowed && items.length === 0) return null;
  return (
    <FormSection
      title="Wallets"
      about="A linked wallet signs you in without your password. A password reset unlinks them all."
    >
      {items.length > 0 && (
        <ul aria-label="Linked wallets" className="divide-y border-b *:py-3 *:first:pt-0">
          {items.map((wallet) => (
            <WalletRow key={wallet.id} wallet={wallet} />
          ))}
        </ul>
      )}
      {allowed ? (
        <div className="flex flex-wrap items-center justify-between gap-3">
          <p>You can link an Ethereum, Solana or Cosmos wallet.</p>
          <Button onClick={() => setLinking(true)}>Link a wallet</Button>
        </div>
      ) : (
        <p>{organisation.name} does not allow signing in with a wallet.</p>
      )}
      {linking && <LinkDialog onClose={() => setLinking(false)} />}
    </FormSection>
  );
}

function WalletRow({ wallet }: { wallet: Schemas["OwnWallet"] }) {
  const inUse = useMe().sign_in.wallet_id === wallet.id;
  const [asking, setAsking] = useState(false);
  const chain = CHAINS[wallet.chain];
  return (
    <li className="flex items-center gap-4">
      <div className="min-w-0 flex-1">
        <p>
          <span className="font-medium">{chain}</span>{" "}
          <span className="text-muted">
            · linked <Time at={wallet.linked_at} />
          </span>
        </p>
        <p className="font-mono text-[0.8125rem] break-all text-muted">{wallet.address}</p>
      </div>
      <Button size="small" aria-label={`Unlink ${wallet.address}`} onClick={() => setAsking(true)}>
        Unlink
      </Button>
      {asking && (
        <ConfirmDialog
          title={`Unlink this ${chain} wallet?`}
          about={`You will be signed out wherever you signed in with it${inUse ? ", here too" : ""}.`}
          submit="Unlink"
          danger
          onConfirm={() => answer(api.DELETE("/me/wallets/{id}", byId(wallet.id)))}
          onClose={() => setAsking(false)}
        />
      )}
    </li>
  );
}

function LinkDialog({ onClose }: { onClose: () => void }) {
  const [chosen, setChosen] = useState<{ signed: Schemas["WalletSignature"]; address: string }>();
  return (
    <Dialog
      title="Link a wallet"
      about="It signs a message, which sends no transaction and costs nothing."
      onClose={onClose}
    >
      {chosen ? (
        <>
          <p>
            Confirm that <span className="font-mono text-[0.8125rem] break-all">{chosen.address}</span> may sign in as
            you.
          </p>
          <Reconfirm
            label="Link wallet"
            submit={(body) => answer(api.POST("/me/wallets", { body: { ...body, ...chosen.signed } }))}
            onDone={() => {
              toast.success("Wallet linked.");
              onClose();
            }}
          />
        </>
      ) : (
        <WalletChoice
          challenge={(body) => answer(api.POST("/me/wallets/challenge", { body }))}
          onSigned={(signed, address) => setChosen({ signed, address })}
        />
      )}
    </Dialog>
  );
}
