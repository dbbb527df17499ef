import { Redline } from "@/components/evidence/redline";
import { EffectBadge } from "../units/marks";
import { ownName, replaced, unitOf, ValueChange, type ShownChange } from "./value-change";

const FIRST_VALUES = 2;

/** One change in brief, under the summary of its revision. If it is `alone`, the summary has already named it. */
export function ChangeLine({ change, alone }: { change: ShownChange; alone: boolean }) {
  const { name, effect, before, after } = change;
  const unit = unitOf(change);
  const wording = <Redline before={before} after={after} brief className="line-clamp-4 text-muted" />;
  if (!unit) {
    if (!name || alone) return wording;
    return (
      <>
        <span className="mr-2 text-muted">{name}</span> <ValueChange change={change} />
      </>
    );
  }
  const { kind, citation, label, title } = unit;
  const isListed = kind === "entry" || kind === "row";
  const isWhole = !before || !after;
  if (isListed && isWhole && alone) return <Opening text={after ?? before} />;
  const moved = replaced(change).slice(0, FIRST_VALUES);
  return (
    <div className="space-y-1">
      <p dir="auto" className="flex flex-wrap items-start gap-x-2 gap-y-1">
        {effect && <EffectBadge effect={effect} />}
        <span className="line-clamp-2 min-w-0 flex-1 basis-48 pt-px">
          <span className="font-medium">{isListed ? title : label}</span>{" "}
          <span className="text-muted">
            {isListed ? citation && `in ${label ?? citation}` : title !== label && title}
          </span>
        </span>
      </p>
      {moved.map((value, index) => (
        <p key={index}>
          {isListed && <span className="mr-2 text-muted">{ownName(value.name)}</span>}
          <ValueChange change={value} />
        </p>
      ))}
      {!isWhole && moved.length === 0 && wording}
      {isWhole && !isListed && <Opening text={after ?? before} />}
    </div>
  );
}

function Opening({ text }: { text?: string | null }) {
  return (
    <p dir="auto" className="quoted line-clamp-2 text-muted">
      {text}
    </p>
  );
}
