import { Link } from "react-router";
import { useWorkspace } from "./context";

/** Leads to a requirement in the workspace, if the checklist still has it. */
export function RequirementLink({ id }: { id?: string | null }) {
  const { review, requirements } = useWorkspace();
  const line = requirements.find((it) => it.id === id);
  if (!line) return null;
  return (
    <p className="text-[0.8125rem]">
      <Link to={`/reviews/${review.id}?requirement=${encodeURIComponent(line.id)}`} className="link">
        {line.id} <bdi>{line.text}</bdi>
      </Link>
    </p>
  );
}
