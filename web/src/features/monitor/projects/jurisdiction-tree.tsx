import { ChevronRight, Layers, Pause } from "lucide-react";
import { useState } from "react";
import { Link } from "react-router";
import { cn } from "@/lib/cn";
import { useWithParam } from "@/lib/url-state";
import type { Branch } from "../jurisdictions";

const ROW = "flex items-center rounded-md hover:bg-sunken has-aria-[current]:bg-accent-soft";
const LINK =
  "flex h-8 min-w-0 flex-1 items-center gap-1.5 rounded-md pr-2 aria-[current]:font-medium aria-[current]:text-accent";

export function JurisdictionTree({ tree, chosenId }: { tree: Branch[]; chosenId?: string }) {
  const withParam = useWithParam();
  return (
    <ul className="max-h-72 space-y-px overflow-y-auto p-1 -m-1 lg:max-h-none">
      <li className={ROW}>
        <Link
          to={withParam("jurisdiction", "")}
          preventScrollReset
          aria-current={!chosenId || undefined}
          className={cn(LINK, "pl-1.5")}
        >
          <Layers />
          All sources
        </Link>
      </li>
      {tree.map((branch) => (
        <Node key={branch.jurisdiction.id} branch={branch} chosenId={chosenId} />
      ))}
    </ul>
  );
}

function Node({ branch: { jurisdiction, children }, chosenId }: { branch: Branch; chosenId?: string }) {
  const withParam = useWithParam();
  const [open, setOpen] = useState(true);
  const { id, name, paused } = jurisdiction;
  return (
    <li>
      <div className={ROW}>
        {children.length > 0 ? (
          <button
            type="button"
            aria-label={`Jurisdictions in ${name}`}
            aria-expanded={open}
            className="grid size-7 shrink-0 place-items-center rounded-md text-muted hover:text-ink"
            onClick={() => setOpen(!open)}
          >
            <ChevronRight className={cn(open && "rotate-90")} />
          </button>
        ) : (
          <span className="mx-3 size-1 shrink-0 rounded-full bg-edge" />
        )}
        <Link
          to={withParam("jurisdiction", id)}
          preventScrollReset
          aria-current={id === chosenId || undefined}
          className={LINK}
        >
          <span className="truncate">{name}</span>
          {paused && <Pause role="img" aria-label="(paused)" className="ml-auto size-3.5 text-warn" />}
        </Link>
      </div>
      {open && children.length > 0 && (
        <ul className="mt-px ml-3.5 space-y-px border-l pl-0.5">
          {children.map((child) => (
            <Node key={child.jurisdiction.id} branch={child} chosenId={chosenId} />
          ))}
        </ul>
      )}
    </li>
  );
}
