import { answer, publicApi } from "@/api/client";
import { fieldsOf } from "@/components/form/fields";
import { Form, Submit } from "@/components/form/form";
import { useApiForm } from "@/components/form/use-api-form";
import { EntryFrame } from "../branding/entry-frame";
import { EmailField, NewPasswordField, useCodeStep } from "../credentials/fields";
import { LinkGate, useArrival } from "../credentials/link-gate";

const BLANK = { name: "", owner_name: "", email: "", password: "", code: "" };
const Field = fieldsOf<typeof BLANK>();

export function Component() {
  return (
    <LinkGate check={(body) => answer(publicApi.POST("/setup-links/check", { body }))}>
      {(token) => <Setup token={token} />}
    </LinkGate>
  );
}

function Setup({ token }: { token: string }) {
  const codeStep = useCodeStep();
  const form = useApiForm({
    values: BLANK,
    submit: (values) => codeStep.attempt(answer(publicApi.POST("/organisations", { body: { ...values, token } }))),
    onDone: useArrival(),
  });
  return (
    <EntryFrame
      title="Set up your organisation"
      about="You will be its owner. This link works once."
      footer="If you have an account already, give its address and password."
    >
      <Form form={form}>
        <Field.Text
          name="name"
          label="Organisation"
          autoComplete="organization"
          required="Enter your organisation’s name."
          autoFocus
        />
        <Field.Text name="owner_name" label="Your name" autoComplete="name" optional />
        <EmailField label="Work email" />
        <NewPasswordField />
        {codeStep.field}
        <Submit form={form} label="Create organisation" layout="wide" />
      </Form>
    </EntryFrame>
  );
}
