import { Plus } from "lucide-react";
import { Link } from "react-router";
import { Button } from "@/components/button";
import { useCan } from "@/features/accounts";

interface Props {
  projectId?: string;
  jurisdictionId?: string;
  label?: string;
}

export function AddSourceButton({ projectId, jurisdictionId, label = "Add source" }: Props) {
  if (!useCan("sources:write")) return null;
  const params = new URLSearchParams();
  if (projectId) params.set("project", projectId);
  if (jurisdictionId) params.set("jurisdiction", jurisdictionId);
  return (
    <Button asChild variant="primary" icon={<Plus />}>
      <Link to={{ pathname: "/sources/new", search: params.toString() }}>{label}</Link>
    </Button>
  );
}
