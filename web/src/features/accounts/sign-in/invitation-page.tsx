import { Link } from "react-router";
import { answer, publicApi } from "@/api/client";
import type { Schemas } from "@/api/types";
import { fieldsOf } from "@/components/form/fields";
import { Form, Submit } from "@/components/form/form";
import { useApiForm } from "@/components/form/use-api-form";
import { EntryFrame } from "../branding/entry-frame";
import { EmailField, NewPasswordField, PasswordField, useCodeStep } from "../credentials/fields";
import { LinkGate, useArrival } from "../credentials/link-gate";

const Field = fieldsOf<{ name: string }>();

export function Component() {
  return (
    <LinkGate check={(body) => answer(publicApi.POST("/invitations/check", { body }))}>
      {(token, invitation) => <Acceptance token={token} invitation={invitation} />}
    </LinkGate>
  );
}

function Acceptance({ token, invitation }: { token: string; invitation: Schemas["OpenInvitation"] }) {
  const { email, organisation, organisation_id, invited_by, has_account } = invitation;
  const codeStep = useCodeStep();
  const form = useApiForm({
    values: { email, name: "", password: "", code: "" },
    submit: ({ name, password, code }) =>
      codeStep.attempt(answer(publicApi.POST("/invitations/accept", { body: { token, name, password, code } }))),
    onDone: useArrival(),
  });
  const forgotten = (
    <>
      Forgotten your password?{" "}
      <Link to="/forgot-password" className="link">
        Choose a new one
      </Link>
      , then open this invitation again.
    </>
  );
  return (
    <EntryFrame
      title={`Join ${organisation}`}
      about={`${invited_by} has invited you.`}
      tenant={organisation_id}
      footer={has_account && forgotten}
    >
      <Form form={form}>
        <EmailField readOnly />
        <Field.Text name="name" label="Your name" autoComplete="name" required="Enter your name." autoFocus />
        {has_account ? <PasswordField hint="You have an account already. Give its password." /> : <NewPasswordField />}
        {codeStep.field}
        <Submit form={form} label="Accept the invitation" layout="wide" />
      </Form>
    </EntryFrame>
  );
}
