import { UserPlus } from "lucide-react";
import { toast } from "sonner";
import { answer, api } from "@/api/client";
import { ApiError } from "@/api/error";
import { Button } from "@/components/button";
import { fieldsOf } from "@/components/form/fields";
import { FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import { optionsFrom } from "@/components/select";
import { count } from "@/lib/format";
import { useUrlState } from "@/lib/url-state";
import { useMe } from "../me";
import { RoleFields, useRoleValues } from "./role-fields";

const Field = fieldsOf<{ emails: string; sign_in: string }>();
const WAYS_IN = optionsFrom({
  "": "Single sign-on (owners use a password)",
  password: "A password, as for outside counsel",
});

/** An address, with or without the name that a mail program puts before it. */
const ENTRY = /(?:"[^"]*"\s*|[^,;\n<>@"]*)<[^>\n]*>|[^\s,;]+/g;

/** The page shows the dialog, which so outlasts an empty list that this button is in. */
export function InviteButton({ label = "Invite people" }: { label?: string }) {
  const [, setInviting] = useUrlState("invite");
  return (
    <Button variant="primary" icon={<UserPlus />} onClick={() => setInviting("1")}>
      {label}
    </Button>
  );
}

export function InviteDialog({ onClose }: { onClose: () => void }) {
  const { workspace, sign_in } = useMe();
  const { valuesOf, bodyOf } = useRoleValues();
  const form = useApiForm({
    values: {
      emails: "",
      sign_in: "",
      ...valuesOf({ role: "member", workspaces: { [workspace.id]: "editor" } }),
    },
    submit: (values) => {
      const emails = values.emails.match(ENTRY) ?? [];
      if (emails.length === 0) throw ApiError.about("emails", "Enter at least one address.");
      const body = { emails, sign_in: values.sign_in ? ("password" as const) : null, ...bodyOf(values) };
      return answer(api.POST("/invitations/bulk", { body }));
    },
    onDone: ({ items }): void => {
      const refused = items.filter(({ status }) => status === "refused");
      const sent = items.length - refused.length;
      if (sent > 0) toast.success(`${count(sent, "invitation")} sent.`);
      if (refused.length === 0) {
        onClose();
        return;
      }
      // Only these stay, to be put right.
      form.fields.setValue("emails", refused.map(({ email }) => email).join("\n"));
      const reasons = refused.map(({ email, reason }) =>
        reason?.includes(email) ? reason : `${email}: ${reason ?? ""}`,
      );
      form.showError(ApiError.about("emails", reasons.join(" ")));
    },
  });
  return (
    <FormDialog
      form={form}
      title="Invite people"
      about="Each gets a mail with their way in. A link to set a password works once, for 48 hours."
      submit="Send invitations"
      onClose={onClose}
    >
      <Field.Area name="emails" label="Email addresses" hint="Up to 100, with commas between them or one to a line." />
      <RoleFields />
      {sign_in.organisation_has_sso && <Field.Select name="sign_in" label="They sign in with" options={WAYS_IN} />}
    </FormDialog>
  );
}
