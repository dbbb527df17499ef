import { useEffect, useEffectEvent, type ReactNode } from "react";
import { FormProvider, useForm, type DefaultValues, type FieldValues, type Path } from "react-hook-form";
import { ApiError } from "@/api/error";
import { useDraftState } from "./context";

interface Props<Values> {
  /** Read once. Name them as the API does, so that a refused save finds its field. */
  values: Values;
  onChange: (values: Values) => void;
  children: ReactNode;
}

/** Fields with no submit button, whose every change goes to the draft. */
export function LiveForm<Values extends FieldValues>({ values, onChange, children }: Props<Values>) {
  const fields = useForm<Values>({ defaultValues: values as DefaultValues<Values> });
  const { subscribe, setError, clearErrors } = fields;
  const { error } = useDraftState();

  // A copy, as the form goes on to change its object in place.
  const changed = useEffectEvent((typed: Values) => onChange(structuredClone(typed)));
  useEffect(() => subscribe({ formState: { values: true }, callback: (state) => changed(state.values) }), [subscribe]);

  useEffect(() => {
    clearErrors();
    const problems = (error instanceof ApiError && error.problem.errors) || [];
    for (const { field, message } of problems) setError(field as Path<Values>, { message });
  }, [error, clearErrors, setError]);

  return (
    <FormProvider {...fields}>
      <div className="flex min-w-0 flex-col gap-4">{children}</div>
    </FormProvider>
  );
}
