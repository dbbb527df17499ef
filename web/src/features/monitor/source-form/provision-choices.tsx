import { useQuery } from "@tanstack/react-query";
import { X } from "lucide-react";
import { useState } from "react";
import { useController } from "react-hook-form";
import type { PreviewResult, Provision, Source } from "@/api/types";
import { Button, IconButton } from "@/components/button";
import { FieldGroup } from "@/components/form/field";
import { Checkbox } from "@/components/toggles";
import { formatNumber } from "@/lib/format";
import { matcher, type Named } from "../units/find";
import { contentsQuery } from "../units/queries";
import type { SourceValues } from "./values";

const NAME = "alert_rule.citations";
const SHOWN = 100;

type Choice = Named & { number?: string | null };

const flat = (provisions: Provision[]): Choice[] => provisions.flatMap((one) => [one, ...flat(one.children)]);

const previewed = ({ document }: PreviewResult): Choice[] =>
  (document.units ?? []).flatMap(({ kind, number, citation, label, title }) =>
    kind === "provision" && citation ? [{ number, citation, label: label ?? citation, title }] : [],
  );

const bare = (citation: string) => citation.replace(/\s/g, "").toLowerCase();

/** The provisions that an alert rule names: ticked in the contents, or typed. */
export default function ProvisionChoices({ source, preview }: { source?: Source; preview?: PreviewResult }) {
  const { field } = useController<SourceValues, typeof NAME>({ name: NAME });
  const [typed, setTyped] = useState("");
  const contents = useQuery(contentsQuery(source));
  const known = contents.data?.length ? flat(contents.data) : preview ? previewed(preview) : [];
  const find = (text: string) => known.find(({ citation, label }) => [citation, label].map(bare).includes(bare(text)));
  const chosen = field.value.map((text) => ({ text, provision: find(text) }));
  const matches = matcher(typed);
  // Subsections would bury the sections, until something is typed.
  const found = known.filter((one) => (typed.trim() ? matches(one) : one.number === one.citation));

  const add = (text: string) => field.onChange([...new Set([...field.value, text])]);
  const keep = (stays: (one: (typeof chosen)[number]) => boolean) =>
    field.onChange(chosen.filter(stays).map(({ text }) => text));
  function addTyped() {
    // A number that is not there yet may be awaited, but words can only mean a heading.
    const meant = find(typed) ?? (found.length === 1 && !/\d/.test(typed) ? found[0] : undefined);
    if (typed.trim()) add(meant?.citation ?? typed.trim());
    setTyped("");
  }

  return (
    <FieldGroup name={NAME} label="Provisions to alert on" hint="A section includes all of its subsections.">
      <ul aria-label="Chosen provisions" className="flex flex-wrap gap-2 empty:hidden">
        {chosen.map(({ text, provision }) => (
          <li key={text} className="flex max-w-full items-center gap-1 rounded-full border bg-surface pl-3">
            <span className="truncate">
              {provision?.label ?? text}
              {!provision && known.length > 0 && <span className="text-muted"> (not found at present)</span>}
            </span>
            <IconButton
              label={`Remove ${provision?.label ?? text}`}
              icon={<X />}
              className="size-7 rounded-full"
              onClick={() => keep((other) => other.text !== text)}
            />
          </li>
        ))}
      </ul>
      <div className="flex gap-2">
        <input
          aria-label="Number or heading"
          placeholder="Number or heading, such as 12(3)"
          autoComplete="off"
          className="control"
          value={typed}
          onChange={({ target }) => setTyped(target.value)}
          onKeyDown={(event) => {
            if (event.key !== "Enter") return;
            event.preventDefault();
            addTyped();
          }}
        />
        <Button onClick={addTyped}>Add</Button>
      </div>
      <div className="max-h-56 overflow-y-auto rounded-md border px-3 py-1.5 empty:hidden">
        {found.slice(0, SHOWN).map((one, index) => (
          <Checkbox
            key={`${index} ${one.citation}`}
            label={[one.label, one.title].filter(Boolean).join(" — ")}
            checked={chosen.some(({ provision }) => provision?.citation === one.citation)}
            onChange={(on) => (on ? add(one.citation) : keep(({ provision }) => provision?.citation !== one.citation))}
          />
        ))}
        {found.length > SHOWN && (
          <p className="py-1 text-muted">Type to find the other {formatNumber(found.length - SHOWN)}.</p>
        )}
      </div>
    </FieldGroup>
  );
}
