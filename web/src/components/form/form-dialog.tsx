import type { ReactNode } from "react";
import type { FieldValues } from "react-hook-form";
import { Button } from "../button";
import { Dialog, type DialogProps } from "../dialog";
import { Form, Submit } from "./form";
import { useApiForm, type ApiForm } from "./use-api-form";

interface Props<Values extends FieldValues> extends DialogProps {
  form: ApiForm<Values>;
  submit: string;
  danger?: boolean;
}

export function FormDialog<Values extends FieldValues>({ form, submit, danger, children, ...dialog }: Props<Values>) {
  return (
    <Dialog {...dialog}>
      <Form form={form}>
        {children}
        <Submit form={form} label={submit} variant={danger ? "danger" : "primary"}>
          <Button onClick={dialog.onClose}>Cancel</Button>
        </Submit>
      </Form>
    </Dialog>
  );
}

interface ConfirmProps extends Omit<Props<FieldValues>, "form"> {
  onConfirm: () => Promise<unknown>;
}

/** Asks before acting, and shows the reason if the server refuses. */
export function ConfirmDialog({ onConfirm, ...dialog }: ConfirmProps) {
  const form = useApiForm({ values: {}, submit: onConfirm, onDone: dialog.onClose });
  return <FormDialog form={form} {...dialog} />;
}

interface DeleteProps {
  /** The kind of record, such as "project". */
  kind: string;
  name: string;
  onDelete: () => Promise<unknown>;
  onClose: () => void;
  /** What will be lost. */
  children: ReactNode;
  /** What else it bears on. */
  affected?: ReactNode;
}

export function DeleteDialog({ kind, name, onDelete, onClose, children, affected }: DeleteProps) {
  return (
    <ConfirmDialog
      title={`Delete “${name}”?`}
      about={children}
      submit={`Delete ${kind}`}
      danger
      onConfirm={onDelete}
      onClose={onClose}
    >
      {affected}
    </ConfirmDialog>
  );
}
