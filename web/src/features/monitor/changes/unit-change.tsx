import { BellOff } from "lucide-react";
import { useState } from "react";
import { Link } from "react-router";
import type { UnitRef } from "@/api/types";
import { Redline } from "@/components/evidence/redline";
import { ExternalLink } from "@/components/external-link";
import { formatDay } from "@/lib/format";
import { SeverityBadge } from "../revision";
import { Fields } from "../units/fields";
import { provisionLink } from "../units/links";
import { EffectBadge } from "../units/marks";
import { ProvisionRedline } from "../units/provision-redline";
import { Reveal } from "../units/reveal";
import { Meaning, Values } from "./change-parts";
import { EntryDocument } from "./entry-document";
import { ownName, replaced, type ShownChange } from "./value-change";

const FIRST_VALUES = 4;
const FIRST_RENUMBERED = 6;
/** An entry that has only this much beside its title adds nothing to the title and date above it. */
const LONGEST_DATE = 20;

/** Where whole provisions can be read. A participant has no such place, nor has a ticket whose source was deleted. */
export interface Whence {
  sourceId: string;
  revisionId: string;
  from?: string;
}

interface Props {
  change: ShownChange;
  unit: UnitRef;
  whence?: Whence;
  /** Loads the whole provision without being asked. */
  open: boolean;
}

/** What happened to one provision, entry or row. */
export default function UnitChange({ change, unit, whence, open }: Props) {
  const { effect, severity, renumbered = [] } = change;
  const { kind, citation, label, title, url, date } = unit;
  const cited =
    whence && citation ? (
      <Link to={provisionLink(whence.sourceId, citation)} className="link">
        {label ?? citation}
      </Link>
    ) : (
      (label ?? citation)
    );
  const isListed = kind === "entry" || kind === "row";
  return (
    <>
      <div className="flex flex-wrap items-start gap-x-3 gap-y-1.5 *:[span]:mt-px">
        {effect && <EffectBadge effect={effect} />}
        <h3 dir="auto" className="min-w-0 flex-1 basis-56 text-base font-medium @max-md:order-last @max-md:basis-full">
          {isListed ? (
            <>
              {url && title ? <ExternalLink url={url}>{title}</ExternalLink> : title}
              {citation && <span className="ml-1 text-sm font-normal text-muted"> in {cited}</span>}
            </>
          ) : (
            <>
              {cited}
              {title && title !== label && <span className="ml-1 font-normal text-muted"> {title}</span>}
            </>
          )}
        </h3>
        {severity && <SeverityBadge severity={severity} />}
      </div>
      {kind === "entry" && date && <p className="-mt-2 text-[0.8125rem] text-muted">{formatDay(date)}</p>}
      {change.held_back && (
        <p className="flex gap-2 text-muted">
          <BellOff className="mt-0.5" /> Held back from the alert. {change.held_back}
        </p>
      )}
      {!isListed && <Gist change={change} />}
      <Meaning change={change} />
      {renumbered.length > 0 && <Renumbered moves={renumbered} />}
      {isListed ? (
        <Listed change={change} unit={unit} />
      ) : (
        <ProvisionText change={change} whence={whence} citation={citation} open={open} />
      )}
      {change.document && <EntryDocument document={change.document} revisionId={whence?.revisionId} />}
    </>
  );
}

/** The values that moved, or else what the headline adds to the citation and the effect above it. */
function Gist({ change }: { change: ShownChange }) {
  const values = replaced(change).slice(0, FIRST_VALUES);
  if (values.length > 0) return <Values values={values} />;
  return change.headline?.includes(": ") && <p dir="auto">{change.headline}</p>;
}

function Renumbered({ moves }: { moves: NonNullable<ShownChange["renumbered"]> }) {
  const [all, setAll] = useState(false);
  const shown = all ? moves : moves.slice(0, FIRST_RENUMBERED);
  return (
    <p className="text-muted">
      Renumbered: {shown.map(({ from, to }) => `${from} is now ${to}`).join("; ")}
      {moves.length > FIRST_RENUMBERED && (
        <button type="button" aria-expanded={all} className="link ml-2" onClick={() => setAll(!all)}>
          {all ? "Show fewer" : `and ${moves.length - FIRST_RENUMBERED} more`}
        </button>
      )}
    </p>
  );
}

function ProvisionText(props: Omit<Props, "unit"> & { citation?: string | null }) {
  const { change, whence, citation } = props;
  const [open, setOpen] = useState(props.open);
  if (!whence || !citation) return <Wording change={change} />;
  const brief = <Wording change={change} brief />;
  return (
    <div className="space-y-2">
      {open ? (
        <ProvisionRedline revisionId={whence.revisionId} from={whence.from} citation={citation}>
          {brief}
        </ProvisionRedline>
      ) : (
        brief
      )}
      <Reveal open={open} onChange={setOpen}>
        {open ? "Show only the change" : "Show the whole provision"}
      </Reveal>
    </div>
  );
}

function Wording({ change: { before, after }, brief }: { change: ShownChange; brief?: boolean }) {
  if (!before && !after) return null;
  const className = `border-l-2 border-edge pl-3 whitespace-pre-line ${brief ? "line-clamp-4" : ""}`;
  return <Redline before={before} after={after} brief={brief} className={className} />;
}

/** Of an entry or a row: all that it says if it came or went, and otherwise what differs. */
function Listed({ change, unit: { kind, title, date } }: Pick<Props, "change" | "unit">) {
  const { before, after, values = [] } = change;
  if (before && after)
    return kind === "row" && values.length > 0 ? <MovedFields values={values} /> : <Wording change={change} />;
  const text = (after ?? before ?? "")
    .split("\n")
    .filter((line) => line && line !== title)
    .join("\n");
  const cells = cellsOf(text)?.filter((cell) => cell.text !== title);
  const isHeadline = date && title && text.includes(title) && text.length - title.length <= LONGEST_DATE;
  if (!text || isHeadline) return null;
  return (
    <div className="border-l-2 border-edge pl-3">
      {cells ? (
        <Fields cells={cells} />
      ) : (
        <p dir="auto" className="quoted whitespace-pre-line text-muted">
          {text}
        </p>
      )}
    </div>
  );
}

function MovedFields({ values }: Required<Pick<ShownChange, "values">>) {
  return (
    <div className="overflow-clip rounded-md border">
      <table aria-label="Fields that changed" className="data-table table-fixed wrap-anywhere **:[th,td]:px-3">
        <thead>
          <tr>
            <th scope="col" className="w-1/4">
              Field
            </th>
            <th scope="col">Before</th>
            <th scope="col">After</th>
          </tr>
        </thead>
        <tbody>
          {values.map(({ name, old_value, new_value }, index) => (
            <tr key={index}>
              <th scope="row" className="font-medium">
                {ownName(name)}
              </th>
              <td dir="auto">{old_value ? <del>{old_value}</del> : EMPTY}</td>
              <td dir="auto">{new_value ? <ins>{new_value}</ins> : EMPTY}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

const EMPTY = <span className="text-muted">empty</span>;

/** A row's text reads "Name: Aster Ltd | Country: Northmark". One that does not is shown as it is. */
function cellsOf(text: string) {
  const parts = text.split(" | ").map((part) => /^(.{1,80}?): (.*)$/s.exec(part));
  if (parts.length < 2 || parts.includes(null)) return undefined;
  return parts.map((part) => ({ header: part?.[1] ?? "", text: part?.[2] ?? "" }));
}
