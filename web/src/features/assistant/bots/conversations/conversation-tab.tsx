import { useInfiniteQuery, useSuspenseQuery } from "@tanstack/react-query";
import { useParams } from "react-router";
import { answer, api } from "@/api/client";
import { itemsOf, pagedQuery } from "@/api/paging";
import { Card } from "@/components/card";
import { fieldsOf } from "@/components/form/fields";
import { Form, Submit } from "@/components/form/form";
import { LeaveGuard } from "@/components/form/leave-guard";
import { useApiForm } from "@/components/form/use-api-form";
import { Section } from "@/components/page";
import { NextPage } from "@/components/paged-list";
import { Loaded } from "@/components/states";
import { formatDateTime } from "@/lib/format";
import { useBot } from "../context";
import { Marks } from "./marks";
import { TurnView } from "./turn-view";

const POLL_MS = 5_000;
const ROUTE = "/bots/{id}/conversations/{conversation_id}";
const Field = fieldsOf<{ text: string }>();

interface Path {
  id: string;
  conversation_id: string;
}

export function Component() {
  const path: Path = { id: useBot().bot.id, conversation_id: useParams().conversationId ?? "" };
  const { data: conversation } = useSuspenseQuery({
    queryKey: ["bot-conversation", path],
    queryFn: () => answer(api.GET(ROUTE, { params: { path } })),
    refetchInterval: ({ state }) => state.data?.handed_over === true && POLL_MS,
  });
  const { title, version, handed_over } = conversation;
  const turns = useInfiniteQuery({
    ...pagedQuery(["bot-turns", path], (cursor) =>
      answer(api.GET(`${ROUTE}/turns`, { params: { path, query: { cursor } } })),
    ),
    refetchInterval: handed_over && POLL_MS,
  });
  return (
    <Section
      title={title}
      about={version ? `With version ${version}` : "With the draft"}
      actions={<Marks conversation={conversation} />}
      className="max-w-3xl"
    >
      <Card className="p-4 sm:p-5">
        <Loaded query={turns}>
          {(data) => (
            <div role="log" aria-label="Conversation" className="flex flex-col gap-5">
              <NextPage query={turns}>Show earlier</NextPage>
              {itemsOf(data)
                .toReversed()
                .map((turn) => (
                  <TurnView key={turn.number} turn={turn}>
                    <time dateTime={turn.at} className="self-center text-xs text-muted">
                      {formatDateTime(turn.at)}
                    </time>
                  </TurnView>
                ))}
            </div>
          )}
        </Loaded>
      </Card>
      {handed_over && version && <ReplyForm key={conversation.id} path={path} />}
    </Section>
  );
}

function ReplyForm({ path }: { path: Path }) {
  const form = useApiForm({
    values: { text: "" },
    submit: (body) => answer(api.POST(`${ROUTE}/turns`, { params: { path }, body })),
    onDone: () => {
      form.fields.reset();
    },
  });
  return (
    <Form form={form} className="gap-2">
      <Field.Area
        name="text"
        label="Your reply"
        hint="The visitor sees it with your name, if their tab is still open."
        required="Write a reply."
      />
      <Submit form={form} label="Send reply">
        <LeaveGuard />
      </Submit>
    </Form>
  );
}
