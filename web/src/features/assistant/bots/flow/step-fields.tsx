import { fieldsOf } from "@/components/form/fields";
import { optionsFrom } from "@/components/select";
import { BasesField, LinesField } from "../fields";
import { FactFields } from "./fact-fields";
import { TESTS, type Step } from "./steps";

const Field = fieldsOf<Step>();

/** The settings of one node. `variables` are those that its texts can name. */
export function StepFields({ step, variables }: { step: Exclude<Step, { kind: "start" }>; variables: string[] }) {
  const hint = `It can hold ${variables.map((name) => `{{${name}}}`).join(", ")}.`;
  const result = <Field.Text name="variable" label="Keep it in the variable" maxLength={40} code />;
  switch (step.kind) {
    case "ask":
      return (
        <>
          <Field.Area name="question" label="Question" hint={hint} />
          <LinesField name="choices" label="Choices" optional hint="One a line. A visitor can still type another." />
          {result}
        </>
      );
    case "retrieve":
      return (
        <>
          <Field.Text name="query" label="Search for" hint={hint} />
          <BasesField />
          {result}
        </>
      );
    case "model":
      return (
        <>
          <Field.Area name="prompt" label="Prompt" hint={hint} />
          <Field.Area name="instructions" label="Instructions" optional />
          <LinesField
            name="choices"
            label="Choices"
            optional
            hint="One a line. It then picks one, and words nothing."
          />
          {result}
        </>
      );
    case "condition":
      return (
        <>
          <Field.Select
            name="variable"
            label="Variable"
            options={[...new Set([...variables, step.variable])].map((name) => ({ value: name, label: name }))}
          />
          <Field.Select name="test" label="Test" options={optionsFrom(TESTS)} />
          {step.test !== "is_empty" && <Field.Text name="value" label="Value" hint={hint} />}
        </>
      );
    case "set_variable":
      return (
        <>
          <Field.Area name="value" label="Value" hint={hint} />
          {result}
        </>
      );
    case "fact":
      return (
        <>
          <FactFields step={step} />
          {result}
        </>
      );
    case "http":
      return (
        <>
          <Field.Select name="method" label="Method" options={optionsFrom({ GET: "GET", POST: "POST" })} />
          <Field.Text name="url" label="Address" placeholder="https://api.example.com/cases" hint={hint} code />
          {step.method === "POST" && (
            <Field.Area name="body" label="JSON body" placeholder='{"question": "{{message}}"}' optional code />
          )}
          <Field.Text name="pointer" label="Part of the answer" hint="Like /case/status, for JSON." optional code />
          {result}
        </>
      );
    case "hand_over":
    case "answer":
      return <Field.Area name="text" label="Text" hint={hint} />;
  }
}
