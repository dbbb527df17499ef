import { useMutation, useQuery, useSuspenseQuery } from "@tanstack/react-query";
import { KeyRound, Pencil, Send } from "lucide-react";
import { useState } from "react";
import { useNavigate } from "react-router";
import { answer, api, byId } from "@/api/client";
import { Button } from "@/components/button";
import { Card, Details } from "@/components/card";
import { DeleteDialog, FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import { MenuItem, MoreMenu, PauseAndDelete } from "@/components/menu";
import { Notice } from "@/components/notice";
import { Page } from "@/components/page";
import { allProjectsQuery } from "@/features/monitor";
import { useRouteId } from "@/lib/url-state";
import { useAction } from "@/lib/use-action";
import { DeliveryLog } from "./delivery-log";
import { HeldNotice } from "./held-notice";
import { IntegrationDialog } from "./integration-dialog";
import { EVENTS, KINDS, type Integration } from "./kinds";
import { SecretDialog } from "./secret-dialog";
import { outcome } from "./status";

const LIST = "/settings/integrations";

export function Component() {
  const id = useRouteId();
  const { data: integration } = useSuspenseQuery({
    queryKey: ["integrations", id],
    queryFn: () => answer(api.GET("/integrations/{id}", byId(id))),
    // What was held leaves in the background.
    refetchInterval: ({ state: { data } }) => (data && data.held > 0 && !data.paused ? 2_000 : false),
  });
  const projects = useQuery(allProjectsQuery).data;
  const test = useMutation({ mutationFn: () => answer(api.POST("/integrations/{id}/test", byId(id))) });
  const { name, kind, host, events, project_ids } = integration;
  const chosen = project_ids.map((wanted) => projects?.find((one) => one.id === wanted)?.name ?? "A deleted project");
  const actions = (
    <>
      <Button icon={<Send />} busy={test.isPending} onClick={() => test.mutate()}>
        Send a test
      </Button>
      <Actions integration={integration} />
    </>
  );
  return (
    <Page title={name} crumbs={[{ label: "Integrations", to: LIST }]} actions={actions}>
      <HeldNotice integration={integration} />
      {test.error && <Notice tone="bad">{test.error.message}</Notice>}
      {test.data && (
        <Notice
          tone={test.data.status === "delivered" ? "good" : "bad"}
          title={test.data.status === "delivered" ? "The test was delivered" : "The test failed"}
        >
          {test.data.attempts.map(outcome)}
        </Notice>
      )}
      <Card className="p-4">
        <Details
          pairs={{
            "Sends to": `${KINDS[kind].label} at ${host}`,
            What: events.map((event) => EVENTS[event]).join(", "),
            Projects: projects && (chosen.join(", ") || "Every project"),
          }}
        />
      </Card>
      <DeliveryLog integration={integration} />
    </Page>
  );
}

function Actions({ integration }: { integration: Integration }) {
  const { id, name, kind, paused } = integration;
  const navigate = useNavigate();
  const [dialog, setDialog] = useState<"edit" | "rotate" | "delete">();
  const close = () => setDialog(undefined);
  const pause = useAction(() => answer(api.PATCH("/integrations/{id}", { ...byId(id), body: { paused: !paused } })));

  async function remove() {
    await answer(api.DELETE("/integrations/{id}", byId(id)));
    await navigate(LIST, { replace: true });
  }

  return (
    <>
      <Button icon={<Pencil />} onClick={() => setDialog("edit")}>
        Edit
      </Button>
      <MoreMenu label="More for this integration">
        {kind === "webhook" && (
          <MenuItem icon={KeyRound} onSelect={() => setDialog("rotate")}>
            Replace the secret
          </MenuItem>
        )}
        <PauseAndDelete
          kind="integration"
          paused={paused}
          onToggle={() => pause.mutate()}
          onDelete={() => setDialog("delete")}
        />
      </MoreMenu>
      {dialog === "edit" && <IntegrationDialog integration={integration} onDone={close} onClose={close} />}
      {dialog === "rotate" && <RotateDialog id={id} onClose={close} />}
      {dialog === "delete" && (
        <DeleteDialog kind="integration" name={name} onDelete={remove} onClose={close}>
          Nothing more is sent to it, and its address is forgotten. This cannot be undone.
        </DeleteDialog>
      )}
    </>
  );
}

function RotateDialog({ id, onClose }: { id: string; onClose: () => void }) {
  const [secret, setSecret] = useState<string | null>();
  const form = useApiForm({
    values: {},
    submit: () => answer(api.POST("/integrations/{id}/secret", byId(id))),
    onDone: (saved) => setSecret(saved.secret),
  });
  if (secret) return <SecretDialog secret={secret} onClose={onClose} />;
  return (
    <FormDialog
      form={form}
      title="Replace the signing secret?"
      about="For 24 hours each request is signed with both the new secret and the present one, so that the receiving system can change over."
      submit="Replace secret"
      onClose={onClose}
    />
  );
}
