import { TriangleAlert } from "lucide-react";
import type { Schemas } from "@/api/types";
import { Badge } from "@/components/badge";
import { ValueChange } from "@/features/monitor";

export function NeedsReexamination() {
  return (
    <Badge tone="warn" icon={TriangleAlert}>
      Needs re-examination
    </Badge>
  );
}

/** "Visa fee: 60 EUR → 80 EUR". */
export function FactChange({ name, change }: { name: string; change: Schemas["RelianceChange"] }) {
  return (
    <p dir="auto">
      <span className="font-medium">{name}:</span> <ValueChange change={change} />
    </p>
  );
}
