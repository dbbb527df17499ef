import type { Schemas } from "@/api/types";
import { Badge } from "@/components/badge";
import { Rows } from "@/components/card";
import { Quote } from "@/components/evidence/quote";
import { Section } from "@/components/page";
import { RequirementName } from "../marks";

export function VersionView({ version }: { version: Schemas["ReviewTemplateVersion"] }) {
  const { requirements, documents, evidence } = version;
  return (
    <>
      {documents.length > 0 && (
        <Section title="Shared documents" about="Each is copied into every matter that uses this version.">
          <Rows label="Shared documents">
            {documents.map(({ sha256, file_name }) => (
              <li key={sha256} dir="auto">
                {file_name}
              </li>
            ))}
          </Rows>
        </Section>
      )}
      <Section title="Checklist">
        <Rows label="Requirements">
          {requirements.map((requirement) => (
            <li key={requirement.id} className="space-y-1">
              <div className="flex flex-wrap items-start justify-between gap-x-3 gap-y-1">
                <p className="min-w-0 flex-1 basis-64 font-medium">
                  <RequirementName of={requirement} />
                </p>
                {requirement.category && <Badge>{requirement.category}</Badge>}
              </div>
              {requirement.guidance && (
                <p dir="auto" className="text-[0.8125rem] text-muted">
                  {requirement.guidance}
                </p>
              )}
              {evidence
                .filter(({ requirement_id }) => requirement_id === requirement.id)
                .map(({ citation }, index) => (
                  <div key={index} className="space-y-1 pt-1">
                    <Quote anchor={citation.anchor} />
                    <p className="text-xs text-muted">Carries over, from {citation.file_name}</p>
                  </div>
                ))}
            </li>
          ))}
        </Rows>
      </Section>
    </>
  );
}
