import { useWatch } from "react-hook-form";
import type { Step } from "@/api/types";
import { ListField } from "@/components/form/list-field";
import { optionsFrom } from "@/components/select";
import { Field, type SourceValues } from "./values";

const MODES = optionsFrom({ auto: "When the page needs it", always: "Always", never: "Never" });
const ACTIONS: Record<Step["action"], string> = {
  wait_for: "Wait for",
  click: "Click",
  fill: "Fill in",
  choose: "Choose from",
};

export function RenderingFields() {
  const mode = useWatch<SourceValues, "rendering.mode">({ name: "rendering.mode" });
  return (
    <>
      <Field.Select
        name="rendering.mode"
        label="Open the page in a browser"
        options={MODES}
        hint="Some pages show their text only after their scripts have run."
      />
      {mode !== "never" && (
        <ListField
          name="rendering.steps"
          label="Steps"
          hint="Done in order before the page is read. What a step fills in is never shown again: leave •••• to keep it."
          item="step"
          blank={{ action: "click", selector: "", value: "" }}
        >
          {(index) => <StepFields index={index} />}
        </ListField>
      )}
    </>
  );
}

function StepFields({ index }: { index: number }) {
  const step = `rendering.steps.${index}` as const;
  const action = useWatch<SourceValues>({ name: `${step}.action` });
  return (
    <>
      <Field.Select name={`${step}.action`} label="Action" options={optionsFrom(ACTIONS)} />
      <Field.Text
        name={`${step}.selector`}
        label="Element (CSS)"
        code
        placeholder="#show-fees"
        required="Say which element."
      />
      {(action === "fill" || action === "choose") && (
        <Field.Text name={`${step}.value`} label="Value" autoComplete="off" />
      )}
    </>
  );
}
