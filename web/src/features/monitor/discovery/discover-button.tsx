import { Telescope } from "lucide-react";
import { Link } from "react-router";
import { Button } from "@/components/button";
import { useCan } from "@/features/accounts";

export function DiscoverButton({ projectId, jurisdictionId }: { projectId?: string; jurisdictionId?: string }) {
  if (!useCan("sources:write")) return null;
  const params = new URLSearchParams();
  if (projectId) params.set("project", projectId);
  if (jurisdictionId) params.set("jurisdiction", jurisdictionId);
  return (
    <Button asChild icon={<Telescope />}>
      <Link to={{ pathname: "/sources/discover", search: params.toString() }}>Find sources</Link>
    </Button>
  );
}
