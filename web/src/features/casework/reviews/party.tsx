import { useQuery } from "@tanstack/react-query";
import { answer, api, byId } from "@/api/client";
import { Notice } from "@/components/notice";
import { useCan } from "@/features/accounts";
import { GuestList } from "@/features/tickets";
import { partyQuery } from "./queries";

/** The guests of a matter. */
export function Party({ matterId: id }: { matterId: string }) {
  return (
    <GuestList
      title="Submitting party"
      label="Submitting party"
      guests={useQuery(partyQuery(id))}
      canEdit={useCan("matters:write")}
      empty={
        <p className="text-muted">
          Nobody yet. Whoever supplies the documents can be invited to upload them and to answer your requests, and
          needs no account.
        </p>
      }
      place="matter"
      writings="uploads and answers"
      invitation={{
        title: "Invite the submitting party",
        about: "They get a personal link to this one matter. No account is made.",
        sees: (
          <Notice>
            They will see the matter's title, each review's title and stage, their own uploads, every revision request
            with its answers, and the determination. They never see statuses, evidence, notes, cross-checks or opinions.
          </Notice>
        ),
      }}
      invite={(body) => answer(api.POST("/matters/{id}/guests", { ...byId(id), body }))}
      revoke={(guest_id) =>
        answer(api.DELETE("/matters/{id}/guests/{guest_id}", { params: { path: { id, guest_id } } }))
      }
    />
  );
}
