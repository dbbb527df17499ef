import { useQuery } from "@tanstack/react-query";
import { useFormContext, useWatch } from "react-hook-form";
import type { Project } from "@/api/types";
import { jurisdictionOptions } from "../jurisdictions";
import { jurisdictionsQuery } from "../project-queries";
import { Field, type SourceValues } from "./values";

/** With no project `given` in advance, one has to be chosen. */
export function ProjectField({ projects, given }: { projects: Project[]; given?: Project }) {
  const { setValue } = useFormContext<Pick<SourceValues, "jurisdiction_id">>();
  return (
    <Field.Select
      name="project_id"
      label="Project"
      required="Choose a project."
      options={[
        ...(given ? [] : [{ value: "", label: "Choose…" }]),
        ...projects.map(({ id, name }) => ({ value: id, label: name })),
      ]}
      onChange={() => setValue("jurisdiction_id", "")}
    />
  );
}

export function JurisdictionField() {
  const projectId = useWatch<SourceValues, "project_id">({ name: "project_id" });
  const { data: all = [] } = useQuery(jurisdictionsQuery(projectId));
  return (
    <Field.Select
      name="jurisdiction_id"
      label="Jurisdiction"
      options={[{ value: "", label: "None" }, ...jurisdictionOptions(all)]}
    />
  );
}

export function PromptField() {
  return (
    <Field.Area
      name="prompt"
      label="What to look for in this source"
      optional
      hint="Added to the prompts of the project and the jurisdiction."
    />
  );
}
