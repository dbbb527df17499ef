import { MatterOpinions } from "@/features/opinions/matter-opinions";
import { useRouteId } from "@/lib/url-state";

export function Component() {
  return <MatterOpinions matterId={useRouteId()} />;
}
