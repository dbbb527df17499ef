import { Link, useNavigate, useSearchParams } from "react-router";
import { oneOf } from "@/lib/url-state";
import type { Draft } from "../draft";
import type { Flag, Opinion } from "../queries";
import { EvidencePanel } from "./evidence-panel";
import { FlagsPanel } from "./flags-panel";
import { HistoryPanel } from "./history-panel";
import { isPending, SuggestionsPanel } from "./suggestions-panel";
import { VersionsPanel } from "./versions-panel";

const PANELS = {
  flags: "Flags",
  evidence: "Evidence",
  suggestions: "Suggestions",
  versions: "Versions",
  history: "History",
};
const IN_PLACE = { replace: true, preventScrollReset: true };

type Panel = keyof typeof PANELS;

/** Opens a panel, at one of its citations or versions if `item` names one. */
export function useShowPanel() {
  const navigate = useNavigate();
  return (panel: Panel, item: string) =>
    void navigate({ search: new URLSearchParams({ panel, ...(item && { item }) }).toString() }, IN_PLACE);
}

interface Props {
  opinion: Opinion;
  draft: Draft;
  editable: boolean;
  onReveal: (flag: Flag) => void;
}

/** What stands beside the text. */
export function SidePanel(props: Props) {
  const { opinion } = props;
  const [params] = useSearchParams();
  const show = useShowPanel();
  const panel = oneOf(PANELS, params.get("panel")) ?? (opinion.issue ? "evidence" : "flags");
  const choice = { chosen: params.get("item") ?? "", onChoose: (item: string) => show(panel, item) };
  const counts: Record<string, number> = {
    flags: opinion.flags.length,
    suggestions: opinion.suggestions.filter(isPending).length,
  };
  return (
    <div className="flex min-w-0 flex-col gap-3 lg:sticky lg:top-3 lg:max-h-[calc(100dvh-1.5rem)]">
      <nav
        aria-label="Beside the text"
        className="flex shrink-0 gap-3 overflow-x-auto text-[0.8125rem] shadow-[inset_0_-1px_var(--color-line)] sm:gap-4"
      >
        {Object.entries(PANELS).map(([name, label]) => (
          <Link
            key={name}
            to={{ search: `panel=${name}` }}
            {...IN_PLACE}
            aria-current={name === panel || undefined}
            className="border-b-2 border-transparent py-2.5 font-medium whitespace-nowrap text-muted -outline-offset-2 hover:text-ink aria-[current]:border-accent aria-[current]:text-ink"
          >
            {label}{" "}
            {Boolean(counts[name]) && (
              <span className="rounded-full bg-hover px-1.5 text-xs text-ink">{counts[name]}</span>
            )}
          </Link>
        ))}
      </nav>
      <div
        role="group"
        aria-label={PANELS[panel]}
        tabIndex={0}
        className="flex min-h-0 flex-col gap-3 overflow-y-auto pb-1 *:shrink-0"
      >
        {panel === "flags" && <FlagsPanel {...props} />}
        {panel === "evidence" && <EvidencePanel opinion={opinion} {...choice} />}
        {panel === "suggestions" && <SuggestionsPanel {...props} />}
        {panel === "versions" && <VersionsPanel {...props} {...choice} />}
        {panel === "history" && <HistoryPanel opinion={opinion} />}
      </div>
    </div>
  );
}
