import { Eye, EyeOff } from "lucide-react";
import { useState } from "react";
import { answer, api } from "@/api/client";
import type { Schemas } from "@/api/types";
import { Button } from "@/components/button";
import { Rows } from "@/components/card";
import { Section } from "@/components/page";
import { useCan } from "@/features/accounts";
import { sentenceCase } from "@/lib/format";
import { useAction } from "@/lib/use-action";
import type { Matter } from "./queries";

export function Parties({ matter: { id, parties, version } }: { matter: Matter }) {
  const canReveal = useCan("identities:read") && parties.some(({ identity_number }) => identity_number);
  return (
    <Section title="Parties" about={canReveal && "Each look at an identity number is recorded, with your name."}>
      {parties.length === 0 ? (
        <p className="-mt-2 text-muted">
          None yet. A borrower, a guarantor or the other side is added by editing the matter.
        </p>
      ) : (
        <Rows label="Parties">
          {parties.map((party) => (
            <Row key={`${party.id} ${version}`} id={id} party={party} canReveal={canReveal} />
          ))}
        </Rows>
      )}
    </Section>
  );
}

function Row({ id, party, canReveal }: { id: string; party: Schemas["MatterParty"]; canReveal: boolean }) {
  const [whole, setWhole] = useState<string>();
  const reveal = useAction(async () => {
    const params = { path: { id, party_id: party.id } };
    setWhole((await answer(api.POST("/matters/{id}/parties/{party_id}/reveal", { params }))).identity_number);
  });
  const verb = whole ? "Hide" : "Reveal";
  return (
    <li className="flex flex-wrap items-center gap-x-3 gap-y-1.5">
      <div className="min-w-0 flex-1 basis-40">
        <bdi className="font-medium">{party.name}</bdi>
        <p className="text-[0.8125rem] text-muted">{sentenceCase(party.role)}</p>
      </div>
      {party.identity_number && (
        <p className="min-w-0 tabular-nums">
          <span className="mr-1 text-[0.8125rem] text-muted">Identity number</span> {whole ?? party.identity_number}
        </p>
      )}
      {party.identity_number && canReveal && (
        <Button
          size="small"
          icon={whole ? <EyeOff /> : <Eye />}
          aria-label={`${verb} the identity number of ${party.name}`}
          busy={reveal.isPending}
          onClick={() => (whole ? setWhole(undefined) : reveal.mutate())}
        >
          {verb}
        </Button>
      )}
    </li>
  );
}
