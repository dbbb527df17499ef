import { useQuery } from "@tanstack/react-query";
import { useWatch } from "react-hook-form";
import { jurisdictionOptions } from "../jurisdictions";
import { jurisdictionsQuery } from "../project-queries";
import { Field, type SourceValues } from "./values";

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
