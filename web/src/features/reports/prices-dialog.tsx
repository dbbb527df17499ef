import { answer, api } from "@/api/client";
import type { Schemas } from "@/api/types";
import { fieldsOf } from "@/components/form/fields";
import { FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";

type Values = Record<keyof Schemas["TokenPrices"], string>;
const Field = fieldsOf<Values>();

const PRICE = {
  inputMode: "decimal",
  required: "Give a price, or 0.",
  format: { value: /^\s*\d+(\.\d+)?\s*$/, message: "Give a number with a point, such as 2.50." },
} as const;

export function PricesDialog({ prices, onClose }: { prices?: Schemas["TokenPrices"] | null; onClose: () => void }) {
  const form = useApiForm({
    values: {
      currency: prices?.currency ?? "USD",
      input: String(prices?.input ?? ""),
      output: String(prices?.output ?? ""),
    },
    submit: ({ currency, input, output }) =>
      answer(api.PUT("/reports/spend/prices", { body: { currency, input: Number(input), output: Number(output) } })),
    onDone: onClose,
  });
  return (
    <FormDialog
      form={form}
      title="What your model costs"
      about="Take these from your provider’s price list. They are applied to every month shown."
      submit="Save prices"
      onClose={onClose}
    >
      <Field.Text name="currency" label="Currency" required="Give a code, such as EUR." />
      <Field.Text name="input" label="Price of a million tokens sent" {...PRICE} />
      <Field.Text name="output" label="Price of a million tokens received" {...PRICE} />
    </FormDialog>
  );
}
