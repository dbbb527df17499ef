import { useRouteId } from "@/lib/url-state";
import { Feed } from "./feed";

export function Component() {
  return <Feed projectId={useRouteId()} />;
}
