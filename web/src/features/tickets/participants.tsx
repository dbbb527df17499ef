import { useQuery } from "@tanstack/react-query";
import { Mail, UserRoundPlus, UserRoundX } from "lucide-react";
import { useState } from "react";
import { toast } from "sonner";
import { answer, api, byId } from "@/api/client";
import { LIVE } from "@/api/polling";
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
import { participantsQuery, type Participant, type Ticket } from "./queries";

interface Invitee {
  email: string;
  name?: string;
}
const Field = fieldsOf<Invitee>();

const invite = (id: string, body: Invitee) => answer(api.POST("/tickets/{id}/participants", { ...byId(id), body }));

export function Participants({ ticket }: { ticket: Ticket }) {
  const canEdit = useCan("tickets:write");
  const participants = useQuery({ ...participantsQuery(ticket.id), ...LIVE });
  const [inviting, setInviting] = useState(false);
  const action = canEdit && (
    <Button size="small" icon={<UserRoundPlus />} onClick={() => setInviting(true)}>
      Invite
    </Button>
  );
  return (
    <Section title="Outside participants" actions={action}>
      <Loaded query={participants}>
        {(all) =>
          all.length === 0 ? (
            <p className="-mt-2 text-muted">
              None. A client or local counsel can be invited to this one ticket, and needs no account.
            </p>
          ) : (
            <Rows label="Participants">
              {all.map((participant) => (
                <Row key={participant.id} participant={participant} canEdit={canEdit} />
              ))}
            </Rows>
          )
        }
      </Loaded>
      {inviting && <InviteDialog ticket={ticket} onClose={() => setInviting(false)} />}
    </Section>
  );
}

function Row({ participant, canEdit }: { participant: Participant; canEdit: boolean }) {
  const { ticket_id, email, name, invited_at, last_entered_at } = participant;
  const [revoking, setRevoking] = useState(false);
  const resend = useAction(() => invite(ticket_id, { email }), `A new link is on its way to ${email}.`);
  return (
    <li className="flex items-center gap-3">
      <Avatar name={name ?? email} className="size-8 text-xs" />
      <div className="min-w-0 flex-1">
        <p className="truncate font-medium">{name ?? email}</p>
        <p className="text-[0.8125rem] text-muted">
          {name && <span className="block truncate">{email}</span>}
          {last_entered_at ? "Opened their link" : "Invited"} <Time at={last_entered_at ?? invited_at} />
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
      {revoking && <RevokeDialog participant={participant} onClose={() => setRevoking(false)} />}
    </li>
  );
}

function InviteDialog({ ticket, onClose }: { ticket: Ticket; onClose: () => void }) {
  const form = useApiForm({
    values: { email: "", name: "" },
    submit: (values) => invite(ticket.id, values),
    onDone: ({ email }) => {
      toast.success(`An invitation is on its way to ${email}.`);
      onClose();
    },
  });
  return (
    <FormDialog
      form={form}
      title="Invite a participant"
      about="They get a personal link to this one ticket, and can comment. No account is made."
      submit="Send invitation"
      onClose={onClose}
    >
      <Field.Text name="email" label="Email" type="email" required="Give their email address." />
      <Field.Text name="name" label="Name" hint="Shown beside their comments." optional />
      <Notice tone={ticket.comment_count > 0 ? "warn" : "neutral"}>
        They will see the title, the change and every shared comment with its files, earlier ones too. They never see
        internal notes.
      </Notice>
    </FormDialog>
  );
}

function RevokeDialog({ participant, onClose }: { participant: Participant; onClose: () => void }) {
  const path = { id: participant.ticket_id, participant_id: participant.id };
  return (
    <ConfirmDialog
      onConfirm={() => answer(api.DELETE("/tickets/{id}/participants/{participant_id}", { params: { path } }))}
      title={`Revoke the access of ${participant.email}?`}
      about="Their links stop working at once, even if they have the ticket open. Their comments stay."
      submit="Revoke access"
      danger
      onClose={onClose}
    />
  );
}
