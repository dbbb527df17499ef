import { Unlink } from "lucide-react";
import { useState } from "react";
import { toast } from "sonner";
import { answer, api } from "@/api/client";
import { Button } from "@/components/button";
import { fieldsOf } from "@/components/form/fields";
import { FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";

const Field = fieldsOf<{ email: string }>();

export function UnlinkButton() {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button icon={<Unlink />} className="self-start" onClick={() => setOpen(true)}>
        Unlink an account
      </Button>
      {open && <UnlinkDialog onClose={() => setOpen(false)} />}
    </>
  );
}

function UnlinkDialog({ onClose }: { onClose: () => void }) {
  const form = useApiForm({
    values: { email: "" },
    submit: (body) => answer(api.POST("/settings/sso/unlink", { body })),
    onDone: () => {
      toast.success("Unlinked. They can sign in with their new account.");
      onClose();
    },
  });
  return (
    <FormDialog
      form={form}
      title="Unlink an account"
      about="Each person is tied to the account at your provider that they first signed in with. If theirs was made anew, unlink the old one."
      submit="Unlink"
      onClose={onClose}
    >
      <Field.Text name="email" label="Email" type="email" required="Enter their email address." />
    </FormDialog>
  );
}
