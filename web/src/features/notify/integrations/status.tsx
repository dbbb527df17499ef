import { CircleAlert, CircleCheck, Clock, Layers, Pause } from "lucide-react";
import { Badge } from "@/components/badge";
import type { Delivery } from "./kinds";

export function DeliveryBadge({ delivery: { status, attempts } }: { delivery: Delivery }) {
  if (status === "delivered")
    return (
      <Badge tone="good" icon={CircleCheck}>
        Delivered
      </Badge>
    );
  if (status === "failed")
    return (
      <Badge tone="bad" icon={CircleAlert}>
        Failed
      </Badge>
    );
  if (status === "held")
    return (
      <Badge tone="warn" icon={Pause}>
        Held
      </Badge>
    );
  if (status === "rolled_up") return <Badge icon={Layers}>In a roll-up</Badge>;
  return attempts.length > 0 ? (
    <Badge tone="warn" icon={Clock}>
      Retrying
    </Badge>
  ) : (
    <Badge icon={Clock}>Sending</Badge>
  );
}

export const outcome = ({ detail, http_status }: Delivery["attempts"][number]) =>
  http_status ? `${detail} (HTTP ${http_status})` : detail;
