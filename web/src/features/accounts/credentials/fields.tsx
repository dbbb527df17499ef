import { useState } from "react";
import { ApiError } from "@/api/error";
import { fieldsOf } from "@/components/form/fields";

const Field = fieldsOf<Record<"email" | "password" | "current_password" | "code", string>>();

interface Props {
  label?: string;
  autoFocus?: boolean;
}

export function EmailField({ label = "Email", ...rest }: Props & { readOnly?: boolean }) {
  return (
    <Field.Text
      name="email"
      label={label}
      type="email"
      autoComplete="username"
      required="Enter your email address."
      {...rest}
    />
  );
}

interface PasswordProps extends Props {
  name?: "password" | "current_password";
  hint?: string;
}

export function PasswordField({ name = "password", label = "Password", ...rest }: PasswordProps) {
  return (
    <Field.Text
      name={name}
      label={label}
      type="password"
      autoComplete="current-password"
      required="Enter your password."
      {...rest}
    />
  );
}

export function NewPasswordField({ label = "Password", autoFocus }: Props) {
  return (
    <Field.Text
      name="password"
      label={label}
      type="password"
      autoComplete="new-password"
      required="Choose a password."
      hint="At least 12 characters, with a capital letter, a digit and a symbol."
      autoFocus={autoFocus}
    />
  );
}

export function CodeField({ autoFocus }: Props) {
  return (
    <Field.Text
      name="code"
      label="Code"
      autoComplete="one-time-code"
      required="Enter the code."
      hint="The six digits from your authenticator app, or one of your recovery codes."
      autoFocus={autoFocus}
      code
    />
  );
}

/** For a form that learns only from its first answer that the account has two-step sign-in. */
export function useCodeStep() {
  const [asked, setAsked] = useState(false);
  /** Gives the call's result, or nothing if a code is to be asked for first. */
  async function attempt<T>(call: Promise<T>): Promise<T | undefined> {
    try {
      return await call;
    } catch (error) {
      const wantsCode = error instanceof ApiError && error.problem.errors?.some(({ field }) => field === "code");
      if (asked || !wantsCode) throw error;
      setAsked(true);
      return undefined;
    }
  }
  return { attempt, field: asked && <CodeField autoFocus /> };
}
