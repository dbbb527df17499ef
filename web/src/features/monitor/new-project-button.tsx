import { Plus } from "lucide-react";
import { lazy, Suspense, useState } from "react";
import { useNavigate } from "react-router";
import { Button } from "@/components/button";
import { useCan } from "@/features/accounts";

const ProjectDialog = lazy(() => import("./project-dialog"));

/** Creates a project and opens it, unless `onCreated` says what to do instead. */
export function NewProjectButton({
  label = "New project",
  onCreated,
}: {
  label?: string;
  onCreated?: (id: string) => void;
}) {
  const navigate = useNavigate();
  const [open, setOpen] = useState(false);
  if (!useCan("projects:write")) return null;
  return (
    <>
      <Button variant="primary" icon={<Plus />} onClick={() => setOpen(true)}>
        {label}
      </Button>
      <Suspense>
        {open && (
          <ProjectDialog onClose={() => setOpen(false)} onSaved={onCreated ?? ((id) => navigate(`/projects/${id}`))} />
        )}
      </Suspense>
    </>
  );
}
