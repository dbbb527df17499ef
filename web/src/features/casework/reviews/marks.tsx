import {
  Ban,
  CircleCheck,
  CircleDashed,
  CircleDot,
  CircleHelp,
  CircleMinus,
  CircleX,
  Contrast,
  History,
  MessageSquareReply,
  OctagonAlert,
} from "lucide-react";
import type { Schemas } from "@/api/types";
import { Badge, type Mark } from "@/components/badge";
import type { Line, Requirement } from "./queries";

export const FINDINGS: Record<Line["status"], Mark> = {
  covered: { label: "Covered", icon: CircleCheck, tone: "good" },
  partial: { label: "Partial", icon: Contrast, tone: "warn" },
  missing: { label: "Missing", icon: CircleDashed, tone: "bad" },
  contradicted: { label: "Contradicted", icon: OctagonAlert, tone: "bad" },
  needs_review: { label: "To be judged", icon: CircleHelp, tone: "neutral" },
};

export const OUTCOMES: Record<Schemas["ReviewOutcome"], Mark> = {
  approved: { label: "Approved", icon: CircleCheck, tone: "good" },
  conditional: { label: "Approved with conditions", icon: Contrast, tone: "warn" },
  rejected: { label: "Not approved", icon: CircleX, tone: "bad" },
  withdrawn: { label: "Withdrawn", icon: Ban, tone: "neutral" },
};

export const REQUEST_STATUSES: Record<Schemas["RequestStatus"], Mark> = {
  open: { label: "Awaiting an answer", icon: CircleDot, tone: "warn" },
  answered: { label: "Answered", icon: MessageSquareReply, tone: "good" },
  closed: { label: "Closed", icon: CircleMinus, tone: "neutral" },
};

export const STAGES: Record<Schemas["ReviewStageName"], string> = {
  start: "Start",
  discover_documents: "Find documents",
  map_requirements: "Map requirements",
  extract_evidence: "Extract evidence",
  cross_validate: "Cross-validate",
  report: "Report",
  human_review: "Human review",
  complete: "Complete",
};

export function Stale() {
  return (
    <Badge tone="warn" icon={History}>
      Stale
    </Badge>
  );
}

export function RequirementName({ of: { id, text } }: { of: Requirement }) {
  return (
    <>
      <span className="mr-0.5 font-normal text-muted tabular-nums">{id}</span> <bdi>{text}</bdi>
    </>
  );
}

/** `none` labels a first option, for choosing no requirement. */
export const requirementOptions = (all: Requirement[], none: string) => [
  { value: "", label: none },
  ...all.map(({ id, text }) => ({ value: id, label: `${id} ${text}` })),
];

export const isSettled = ({ status, stale }: Line) => status !== "needs_review" && !stale;

/** It has a status that no person has given. */
export const isMachines = ({ status, overrides }: Line) => status !== "needs_review" && overrides.length === 0;
