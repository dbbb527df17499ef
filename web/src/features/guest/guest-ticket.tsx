import { useInfiniteQuery, useQuery } from "@tanstack/react-query";
import { LogOut } from "lucide-react";
import type { ReactNode } from "react";
import { answer, publicApi } from "@/api/client";
import { ApiError } from "@/api/error";
import { pagedQuery } from "@/api/paging";
import type { Schemas } from "@/api/types";
import { Badge } from "@/components/badge";
import { Button } from "@/components/button";
import { Details } from "@/components/card";
import { ExternalLink } from "@/components/external-link";
import { Section } from "@/components/page";
import { Loaded } from "@/components/states";
import { Checkbox } from "@/components/toggles";
import { useBrand } from "@/features/branding/brand";
import { BrandMark } from "@/features/branding/brand-mark";
import { ChangeList } from "@/features/changes/change-list";
import { CommentCard } from "@/features/tickets/comments/comment-card";
import { Composer, useComposer } from "@/features/tickets/comments/composer";
import { Thread } from "@/features/tickets/comments/thread";
import { MarkBadge, STATUSES } from "@/features/tickets/marks";
import { LIVE } from "@/features/tickets/queries";
import { formatDateTime, formatDay } from "@/lib/format";
import { useAction } from "@/lib/use-action";
import { Landing } from "./landing";
import type { Visit } from "./visit";

type Ticket = Schemas["GuestTicket"];

interface Props {
  /** The link that was spent for the visit. It can still ask for a fresh one. */
  token: string;
  visit: Visit;
  onLeave: () => void;
}

const isRefusal = (error: Error | null) => error instanceof ApiError && [401, 403, 404].includes(error.status);

/** All that a participant has: one change, the shared comments, and a box to write in. */
export function GuestTicket({ token, visit, onLeave }: Props) {
  const headers = { Authorization: `Bearer ${visit.access_token}` };
  const ticket = useQuery({
    queryKey: ["guest", token, "ticket"],
    queryFn: () => answer(publicApi.GET("/guest/ticket", { headers })),
    refetchInterval: ({ state }) => !isRefusal(state.error) && LIVE.refetchInterval,
    refetchOnWindowFocus: ({ state }) => !isRefusal(state.error),
    gcTime: 0,
  });
  const ended = isRefusal(ticket.error);
  const comments = useInfiniteQuery({
    ...pagedQuery(["guest", token, "comments"], (cursor) =>
      answer(publicApi.GET("/guest/comments", { headers, params: { query: { cursor } } })),
    ),
    ...LIVE,
    enabled: !ended,
    gcTime: 0,
  });
  function noticeEnd(error: Error): never {
    if (isRefusal(error)) void ticket.refetch();
    throw error;
  }
  const form = useComposer({
    startUpload: (body) => answer(publicApi.POST("/guest/attachments", { headers, body })).catch(noticeEnd),
    post: ({ body, attachment_ids }) =>
      answer(publicApi.POST("/guest/comments", { headers, body: { body, attachment_ids } })).catch(noticeEnd),
  });
  const mail = useAction((enabled: boolean) =>
    answer(publicApi.PUT("/guest/mail", { headers, body: { enabled } })).catch(noticeEnd),
  );
  const linkTo = (id: string) => (attachment_id: string) =>
    answer(
      publicApi.GET("/guest/comments/{id}/attachments/{attachment_id}", {
        headers,
        params: { path: { id, attachment_id } },
      }),
    );

  if (ended) return <Landing token={token} unsent={form.fields.getValues("body")} />;
  return (
    <Loaded query={ticket}>
      {(data) => (
        <Frame ticket={data} onLeave={onLeave}>
          <Change ticket={data} />
          <Section title="Comments">
            <Thread label="Comments" query={comments} empty={<p className="text-muted">There are no comments yet.</p>}>
              {(comment) => (
                <CommentCard
                  key={comment.id}
                  author={comment.author_name}
                  comment={comment}
                  linkTo={linkTo(comment.id)}
                >
                  {comment.edited && <span>edited</span>}
                  <span className="ml-auto">
                    <Badge>{{ you: "You", team: "Team", participant: "Participant" }[comment.side]}</Badge>
                  </span>
                </CommentCard>
              )}
            </Thread>
            <Composer form={form} readers={`${data.organisation_name} and the other participants will see this.`} />
            <Checkbox
              label="Email me about new comments"
              checked={mail.isPending ? mail.variables : data.mail_enabled}
              onChange={mail.mutate}
            />
          </Section>
        </Frame>
      )}
    </Loaded>
  );
}

function Frame({ ticket, onLeave, children }: { ticket: Ticket; onLeave: () => void; children: ReactNode }) {
  const { number, title, resolved, organisation_id, organisation_name, email } = ticket;
  const brand = useBrand(organisation_id);
  return (
    <>
      <title>{`${title} · ${organisation_name}`}</title>
      <header className="border-b bg-surface">
        <div className="h-1 bg-brand" />
        <div className="mx-auto flex min-h-14 max-w-3xl items-center justify-between gap-4 px-4 py-2">
          <BrandMark brand={brand} />
          <Button variant="ghost" icon={<LogOut />} title="You will need a fresh link to come back" onClick={onLeave}>
            Sign out
          </Button>
        </div>
      </header>
      <main className="mx-auto flex max-w-3xl flex-col gap-6 px-4 py-6">
        <div className="space-y-1.5">
          <p className="flex items-center gap-2 text-muted">
            Ticket #{number} <MarkBadge mark={STATUSES[resolved ? "resolved" : "open"]} />
          </p>
          <h1 dir="auto" className="text-xl font-semibold tracking-tight">
            {title}
          </h1>
        </div>
        {children}
      </main>
      <footer className="mx-auto max-w-3xl px-4 pb-8 text-[0.8125rem] text-muted">
        {organisation_name} shares this ticket with you as {email}.
        {brand?.contact_email && ` For help, write to ${brand.contact_email}.`}
      </footer>
    </>
  );
}

function Change({ ticket }: { ticket: Ticket }) {
  const { changes, change_count, source_name, source_url, detected_at, effective_date } = ticket;
  return (
    <div className="flex min-w-0 flex-col gap-3">
      <ChangeList changes={changes} total={change_count} rest="cannot be shown here" />
      <Details
        className="text-[0.8125rem]"
        pairs={{
          Source: source_name,
          Address: source_url && <ExternalLink url={source_url} />,
          Found: formatDateTime(detected_at),
          Effective: effective_date && formatDay(effective_date),
        }}
      />
    </div>
  );
}
