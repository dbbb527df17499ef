import { Badge } from "@/components/badge";
import { Rows } from "@/components/card";
import { Notice } from "@/components/notice";
import { useStore } from "@/lib/store";
import type { Draft } from "../draft";
import { FLAGS } from "../marks";
import type { Flag, Opinion } from "../queries";

interface Props {
  opinion: Opinion;
  draft: Draft;
  editable: boolean;
  onReveal: (flag: Flag) => void;
}

export function FlagsPanel({ opinion: { flags, body }, draft, editable, onReveal }: Props) {
  if (useStore(draft).error) return <Notice>Your text is checked again once it is saved.</Notice>;
  if (flags.length === 0) return <Notice tone="good">There are no gaps, and no statement is flagged.</Notice>;
  return (
    <Rows label="Flags">
      {flags.map((flag, at) => (
        <li key={at} className="flex flex-col gap-1">
          <p className="flex items-center gap-2 text-[0.8125rem] text-muted">
            <Badge tone="warn">{FLAGS[flag.kind].label}</Badge>
            <span className="truncate">{body.sections[flag.section]?.heading}</span>
          </p>
          <button type="button" dir="auto" className="stretched quoted text-start" onClick={() => onReveal(flag)}>
            {flag.statement}
          </button>
          {editable && flags.findIndex(({ kind }) => kind === flag.kind) === at && (
            <p className="text-[0.8125rem] text-muted">{FLAGS[flag.kind].advice}</p>
          )}
        </li>
      ))}
    </Rows>
  );
}
