import { useQuery } from "@tanstack/react-query";
import { Select } from "@/components/select";
import { allProjectsQuery } from "./project-queries";

/** Narrows a list to one project. With a single project there is nothing to choose. */
export function ProjectFilter({ value, onChange }: { value: string; onChange: (id: string) => void }) {
  const { data: projects = [] } = useQuery(allProjectsQuery);
  if (projects.length < 2 && !value) return null;
  return (
    <Select
      aria-label="Project"
      className="w-full sm:w-56"
      options={[{ value: "", label: "All projects" }, ...projects.map(({ id, name }) => ({ value: id, label: name }))]}
      value={value}
      onChange={(event) => onChange(event.target.value)}
    />
  );
}
