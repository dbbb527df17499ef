import { Sparkles } from "lucide-react";
import { ValueChange, type ShownChange } from "./value-change";

/** The amounts, dates and periods that moved in a change. */
export function Values({ values = [] }: Pick<ShownChange, "values">) {
  if (values.length === 0) return null;
  return (
    <div className="space-y-1.5">
      {values.map((value, index) => (
        <p key={index} className="flex flex-wrap items-center gap-x-3 gap-y-1">
          <ValueChange change={value} />
          <span className="min-w-0 text-[0.8125rem] text-muted">{value.name}</span>
        </p>
      ))}
    </div>
  );
}

/** What a model says that a change means for the prompt. */
export function Meaning({ change: { meaning } }: { change: ShownChange }) {
  if (!meaning) return null;
  return (
    <p dir="auto" className="flex gap-2 rounded-md bg-accent-soft px-3 py-2">
      <Sparkles className="mt-0.5 text-accent" />
      <span className="min-w-0">
        <span className="font-medium">The model’s reading:</span> {meaning}
      </span>
    </p>
  );
}
