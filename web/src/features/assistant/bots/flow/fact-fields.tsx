import { useInfiniteQuery, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useFormContext } from "react-hook-form";
import { itemsOf } from "@/api/paging";
import { FieldFrame } from "@/components/form/field";
import { fieldsOf } from "@/components/form/fields";
import { SearchBox, Toolbar } from "@/components/search-box";
import { Select } from "@/components/select";
import { revisionQuery, sourceQuery, sourcesQuery } from "@/features/monitor";
import type { Step } from "./steps";

type FactStep = Extract<Step, { kind: "fact" }>;
const Field = fieldsOf<FactStep>();

/** A source, and then a fact of its latest revision. */
export function FactFields({ step }: { step: FactStep }) {
  const { setValue } = useFormContext<FactStep>();
  const [q, setQ] = useState("");
  const id = step.source_id ?? "";
  const found = useInfiniteQuery(sourcesQuery({ q: q || undefined }));
  const chosen = useQuery({ ...sourceQuery(id), enabled: id !== "" });
  const revisionId = chosen.data?.latest_revision_id ?? "";
  const revision = useQuery({ ...revisionQuery(revisionId), enabled: revisionId !== "" });

  // What is chosen stays on offer, even if a search or the source's latest text leaves it out.
  const sources = new Map([["", "Choose a source"], ...itemsOf(found.data).map((it) => [it.id, it.name] as const)]);
  if (!sources.has(id)) sources.set(id, chosen.data?.name ?? "The chosen source");
  const stated = revision.data?.facts ?? [];
  const facts = new Map([["", "Choose a fact"], ...stated.map((it) => [it.name, `${it.name}: ${it.value}`] as const)]);
  if (!facts.has(step.name)) facts.set(step.name, revision.data ? `${step.name} (no longer stated)` : step.name);
  const optionsOf = (labels: Map<string, string>) => [...labels].map(([value, label]) => ({ value, label }));

  return (
    <>
      {(found.hasNextPage || q || found.isPending) && (
        <Toolbar>
          <SearchBox label="Search sources" value={q} onChange={setQ} />
        </Toolbar>
      )}
      <FieldFrame name="source_id" label="Source" hint={found.error?.message}>
        {(control) => (
          <Select
            {...control}
            options={optionsOf(sources)}
            value={id}
            onChange={({ target }) => {
              setValue("source_id", target.value || null);
              setValue("name", "");
            }}
          />
        )}
      </FieldFrame>
      <Field.Select
        name="name"
        label="Fact"
        options={optionsOf(facts)}
        hint={(chosen.error ?? revision.error)?.message ?? (chosen.data && !revisionId && "It has not been read yet.")}
      />
    </>
  );
}
