import { useNavigate } from "react-router";
import { answer, publicApi } from "@/api/client";
import { Form, Submit } from "@/components/form/form";
import { useApiForm } from "@/components/form/use-api-form";
import { EntryFrame } from "../branding/entry-frame";
import { EmailField, NewPasswordField } from "../credentials/fields";
import { LinkGate } from "../credentials/link-gate";

export function Component() {
  return (
    <LinkGate
      check={(body) => answer(publicApi.POST("/auth/reset-password/check", { body }))}
      renewAt="/forgot-password"
    >
      {(token, { email }) => <Reset token={token} email={email} />}
    </LinkGate>
  );
}

function Reset({ token, email }: { token: string; email: string }) {
  const navigate = useNavigate();
  const form = useApiForm({
    values: { email, password: "" },
    submit: ({ password }) => answer(publicApi.POST("/auth/reset-password", { body: { token, password } })),
    onDone: () => navigate("/login", { replace: true, state: { email } }),
  });
  return (
    <EntryFrame title="Choose a new password" about="This signs you out on every device.">
      <Form form={form}>
        <EmailField readOnly />
        <NewPasswordField label="New password" autoFocus />
        <Submit form={form} label="Set the password" layout="wide" />
      </Form>
    </EntryFrame>
  );
}
