import { lazy, Suspense } from "react";
import { useWatch } from "react-hook-form";
import type { Fact, PreviewResult, Source } from "@/api/types";
import { FieldGroup } from "@/components/form/field";
import { FieldRow } from "@/components/form/form";
import { Ticks } from "@/components/form/ticks";
import { optionsFrom } from "@/components/select";
import { isNumeric } from "../facts/numeric";
import { Field, type SourceValues } from "./values";

const ProvisionChoices = lazy(() => import("./provision-choices"));

const KINDS = optionsFrom({
  any: "On any change",
  provisions: "When certain provisions change",
  facts: "When certain facts change",
  threshold: "When a number passes a threshold",
  words: "When a new entry has certain words, or is relevant",
});
const KEPT = "Other changes are still shown under Changes, without an alert.";
const FACT_HINT = `${KEPT} If a chosen fact is reworded, cannot be compared or can no longer be found, you are alerted.`;
const HINTS = {
  any: undefined,
  provisions: `${KEPT} A provision is followed when it is renumbered.`,
  facts: FACT_HINT,
  threshold: FACT_HINT,
  words: "An entry is read with the document that it links to. What is held back is still shown under Changes.",
};
const CONDITIONS = optionsFrom({ above: "Goes above", below: "Goes below", moves_by_percent: "Moves by at least (%)" });
const NO_FACTS = "Preview the source to choose from its facts.";

/** Facts to choose from, with any chosen earlier that the source no longer has. */
function factOptions(facts: Fact[], chosen: string[]) {
  const missing = chosen.filter((name) => name && !facts.some((fact) => fact.name === name));
  return [
    ...missing.map((name) => ({ value: name, label: `${name} (not found at present)` })),
    ...facts.map(({ name, value }) => ({ value: name, label: `${name} (${value})` })),
  ];
}

/** What a rule can choose from. */
export interface Known {
  facts: Fact[];
  source?: Source;
  preview?: PreviewResult;
}

export function AlertFields({ facts, source, preview }: Known) {
  const { kind, fact, condition, unit } = useWatch<SourceValues, "alert_rule">({ name: "alert_rule" });
  const fixedUnit = condition !== "moves_by_percent" && unit.of === fact && unit.name;
  return (
    <>
      <Field.Select name="alert_rule.kind" label="Alert watchers" options={KINDS} hint={HINTS[kind]} />
      <Suspense>{kind === "provisions" && <ProvisionChoices source={source} preview={preview} />}</Suspense>
      {kind === "facts" && <FactChoices facts={facts} />}
      {kind === "words" && <WordFields />}
      {kind === "threshold" && (
        <FieldRow>
          <Field.Select
            name="alert_rule.fact"
            label="Fact"
            required="Choose a fact."
            hint={facts.length === 0 && NO_FACTS}
            options={[{ value: "", label: "Choose…" }, ...factOptions(facts.filter(isNumeric), [fact])]}
          />
          <Field.Select name="alert_rule.condition" label="Condition" options={CONDITIONS} />
          <Field.Text
            name="alert_rule.value"
            label="Threshold"
            hint={fixedUnit && `In ${fixedUnit}.`}
            type="number"
            step="any"
            required="Enter a number."
          />
        </FieldRow>
      )}
    </>
  );
}

function FactChoices({ facts }: { facts: Fact[] }) {
  const names = useWatch<SourceValues, "alert_rule.names">({ name: "alert_rule.names" });
  return (
    <FieldGroup name="alert_rule.names" label="Facts to alert on" hint={facts.length === 0 && NO_FACTS}>
      <Ticks
        name="alert_rule.names"
        options={factOptions(facts, names)}
        className="max-h-56 overflow-y-auto rounded-md border px-3 py-1.5 empty:hidden"
      />
    </FieldGroup>
  );
}

function WordFields() {
  return (
    <>
      <FieldRow>
        <Field.Area
          name="alert_rule.must_have"
          label="Must have one of"
          hint="Words or phrases, one a line. End one with * to allow any ending."
        />
        <Field.Area name="alert_rule.must_not_have" label="Must have none of" hint="Words or phrases, one a line." />
      </FieldRow>
      <Field.Check
        name="alert_rule.relevant"
        label="Only if it is relevant to the prompt"
        hint="The model decides, and gives its reason. With no model, every entry counts as relevant."
      />
    </>
  );
}
