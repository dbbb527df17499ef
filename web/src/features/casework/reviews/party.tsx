import { useQuery } from "@tanstack/react-query";
import { Mail, UserRoundPlus, UserRoundX } from "lucide-react";
import { useState } from "react";
import { toast } from "sonner";
import { answer, api, byId } from "@/api/client";
import type { Schemas } from "@/api/types";
import { Avatar } from "@/components/avatar";
import { Button } from "@/components/button";
import { Rows } from "@/components/card";
import { fieldsOf } from "@/components/form/fields";
import { ConfirmDialog, FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import { MenuItem, MoreMenu } from "@/components/menu";
import { Notice } from "@/components/notice";
import { Section } from "@/components/page";
import { Loaded } from "@/components/states";
import { Time } from "@/components/time";
import { useCan } from "@/features/accounts";
import { useAction } from "@/lib/use-action";
import { partyQuery } from "./queries";

type Invitee = Schemas["NewMatterGuest"];
const Field = fieldsOf<Invitee>();

const invite = (id: string, body: Invitee) => answer(api.POST("/matters/{id}/guests", { ...byId(id), body }));

/** The guests of a matter. */
export function Party({ matterId }: { matterId: string }) {
  const canEdit = useCan("matters:write");
  const party = useQuery(partyQuery(matterId));
  const [inviting, setInviting] = useState(false);
  const action = canEdit && (
    <Button size="small" icon={<UserRoundPlus />} onClick={() => setInviting(true)}>
      Invite
    </Button>
  );
  return (
    <Section title="Submitting party" actions={action}>
      <Loaded query={party}>
        {(all) =>
          all.length === 0 ? (
            <p className="text-muted">
              Nobody yet. Whoever supplies the documents can be invited to upload them and to answer your requests, and
              needs no account.
            </p>
          ) : (
            <Rows label="Submitting party">
              {all.map((guest) => (
                <Row key={guest.id} guest={guest} canEdit={canEdit} />
              ))}
            </Rows>
          )
        }
      </Loaded>
      {inviting && <InviteDialog matterId={matterId} onClose={() => setInviting(false)} />}
    </Section>
  );
}

function Row({ guest, canEdit }: { guest: Schemas["MatterGuest"]; canEdit: boolean }) {
  const { id, matter_id, email, name, last_entered_at } = guest;
  const [revoking, setRevoking] = useState(false);
  const resend = useAction(() => invite(matter_id, { email, name }), `A new link is on its way to ${email}.`);
  const path = { id: matter_id, guest_id: id };
  return (
    <li className="flex items-center gap-3">
      <Avatar name={name ?? email} className="size-8 text-xs" />
      <div className="min-w-0 flex-1">
        <p className="truncate font-medium">{name ?? email}</p>
        <p className="text-[0.8125rem] text-muted">
          {name && <span className="block truncate">{email}</span>}
          {last_entered_at ? "Opened their link " : "Invited"}
          {last_entered_at && <Time at={last_entered_at} />}
        </p>
      </div>
      {canEdit && (
        <MoreMenu label={`More for ${email}`}>
          <MenuItem icon={Mail} onSelect={() => resend.mutate()}>
            Send a new link
          </MenuItem>
          <MenuItem icon={UserRoundX} danger onSelect={() => setRevoking(true)}>
            Revoke access
          </MenuItem>
        </MoreMenu>
      )}
      {revoking && (
        <ConfirmDialog
          title={`Revoke the access of ${email}?`}
          about="Their links stop working at once, even if they have the matter open. Their uploads and answers stay."
          submit="Revoke access"
          danger
          onConfirm={() => answer(api.DELETE("/matters/{id}/guests/{guest_id}", { params: { path } }))}
          onClose={() => setRevoking(false)}
        />
      )}
    </li>
  );
}

function InviteDialog({ matterId, onClose }: { matterId: string; onClose: () => void }) {
  const form = useApiForm({
    values: { email: "", name: "" },
    submit: (values) => invite(matterId, values),
    onDone: ({ email }) => {
      toast.success(`An invitation is on its way to ${email}.`);
      onClose();
    },
  });
  return (
    <FormDialog
      form={form}
      title="Invite the submitting party"
      about="They get a personal link to this one matter. No account is made."
      submit="Send invitation"
      onClose={onClose}
    >
      <Field.Text name="email" label="Email" type="email" required="Give their email address." />
      <Field.Text name="name" label="Name" hint="Shown beside their uploads and answers." optional />
      <Notice>
        They will see the matter's title, each review's title and stage, their own uploads, every revision request with
        its answers, and the determination. They never see statuses, evidence, notes, cross-checks or opinions.
      </Notice>
    </FormDialog>
  );
}
