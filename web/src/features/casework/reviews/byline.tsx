import { Time } from "@/components/time";

/** "Asked by Maren Halden, 5 minutes ago". */
export function Byline({ lead, by, at }: { lead?: string; by: string; at: string }) {
  return (
    <p className="text-xs text-muted">
      {lead} <bdi>{by}</bdi>, <Time at={at} />
    </p>
  );
}
