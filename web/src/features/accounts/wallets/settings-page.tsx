import { Check } from "lucide-react";
import { useState } from "react";
import { Link } from "react-router";
import { answer, api } from "@/api/client";
import { Badge } from "@/components/badge";
import { Button } from "@/components/button";
import { FormSection } from "@/components/form/form";
import { ConfirmDialog } from "@/components/form/form-dialog";
import { Page } from "@/components/page";
import { useMe } from "../me";

export function Component() {
  const { sign_in, organisation } = useMe();
  const allowed = sign_in.organisation_allows_wallets;
  const [asking, setAsking] = useState(false);
  const action = allowed ? "Turn off" : "Turn on";
  return (
    <Page
      title="Wallet sign-in"
      about={
        <>
          {allowed ? (
            <Badge tone="good" icon={Check}>
              On
            </Badge>
          ) : (
            <Badge>Off</Badge>
          )}
          People sign in with an Ethereum, Solana or Cosmos wallet in place of their password.
        </>
      }
    >
      <FormSection title="Who can use it" about="A wallet never creates an account. Only an invitation does.">
        <ul className="list-disc space-y-1.5 pl-5">
          <li>
            Each person first links their own wallet, under{" "}
            <Link to="/settings/security" className="link">
              Sign-in and sessions
            </Link>
            .
          </li>
          <li>Two-step sign-in still asks for its code, and you can still require it.</li>
          <li>People who use single sign-on cannot use a wallet here.</li>
        </ul>
        <Button variant={allowed ? "secondary" : "primary"} className="self-end" onClick={() => setAsking(true)}>
          {action}
        </Button>
      </FormSection>
      {asking && (
        <ConfirmDialog
          title={`${action} wallet sign-in?`}
          about={
            allowed
              ? `Everyone who signed in with a wallet is signed out${sign_in.wallet_id ? ", you too" : ""}. Their passwords still work.`
              : `A linked wallet will then open ${organisation.name} just as a password does.`
          }
          submit={action}
          onConfirm={() => answer(api.PUT("/sign-in-policy/wallets", { body: { allowed: !allowed } }))}
          onClose={() => setAsking(false)}
        />
      )}
    </Page>
  );
}
