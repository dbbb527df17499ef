import { useInfiniteQuery, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useFormContext } from "react-hook-form";
import { Link } from "react-router";
import { answer, api } from "@/api/client";
import type { Schemas, Source } from "@/api/types";
import { Button } from "@/components/button";
import { Rows } from "@/components/card";
import { Dialog } from "@/components/dialog";
import { Quote } from "@/components/evidence/quote";
import { FieldGroup } from "@/components/form/field";
import { Form, Submit } from "@/components/form/form";
import { useApiForm } from "@/components/form/use-api-form";
import { Notice } from "@/components/notice";
import { NoMatch, PagedList } from "@/components/paged-list";
import { SearchBox, Toolbar } from "@/components/search-box";
import { Loaded } from "@/components/states";
import { revisionQuery, sourcesQuery } from "@/features/monitor";

const MOST_FACTS_SHOWN = 50;

interface Props {
  subject: Schemas["RelianceSubject"];
  onChange?: () => unknown;
  onClose: () => void;
}

/** Asks for a source, and then for a fact of its latest revision. */
export function RelyDialog(props: Props) {
  const [source, setSource] = useState<Source>();
  return (
    <Dialog
      title="Rely on a watched fact"
      about={source ? `As last read from ${source.name}.` : "Choose the source that states it."}
      wide
      onClose={props.onClose}
    >
      {source ? (
        <FactForm source={source} onBack={() => setSource(undefined)} {...props} />
      ) : (
        <Sources onPick={setSource} />
      )}
    </Dialog>
  );
}

function Sources({ onPick }: { onPick: (source: Source) => void }) {
  const [q, setQ] = useState("");
  const sources = useInfiniteQuery(sourcesQuery({ q: q || undefined }));
  const empty = (
    <Notice>
      No source is watched yet. Add one to a{" "}
      <Link to="/projects" className="link">
        project
      </Link>{" "}
      first.
    </Notice>
  );
  return (
    <>
      <Toolbar>
        <SearchBox label="Search sources" value={q} onChange={setQ} />
      </Toolbar>
      <PagedList query={sources} search={q} empty={empty}>
        {(items) => (
          <Rows label="Sources">
            {items.map((source) => (
              <li key={source.id}>
                <button type="button" className="stretched text-left font-medium" onClick={() => onPick(source)}>
                  {source.name}
                </button>
                <p className="text-[0.8125rem] text-muted">
                  {[source.project_name, ...source.jurisdiction_path].join(" › ")}
                </p>
              </li>
            ))}
          </Rows>
        )}
      </PagedList>
    </>
  );
}

function FactForm({ source, subject, onBack, onChange, onClose }: Props & { source: Source; onBack: () => void }) {
  const form = useApiForm({
    values: { fact_name: "" },
    submit: async ({ fact_name }) => {
      await answer(api.POST("/reliances", { body: { subject, source_id: source.id, fact_name } }));
      await onChange?.();
    },
    onDone: onClose,
  });
  return (
    <Form form={form}>
      {source.latest_revision_id ? (
        <Facts revisionId={source.latest_revision_id} />
      ) : (
        <Notice>This source has not been read yet.</Notice>
      )}
      <Submit form={form} label="Rely on this fact">
        <Button onClick={onBack}>Choose another source</Button>
      </Submit>
    </Form>
  );
}

function Facts({ revisionId }: { revisionId: string }) {
  const { register } = useFormContext();
  const [q, setQ] = useState("");
  return (
    <Loaded query={useQuery(revisionQuery(revisionId))}>
      {({ facts }) => {
        if (facts.length === 0) return <Notice>No amounts, dates or periods were found in this source.</Notice>;
        const found = facts.filter(({ name, quote }) => `${name} ${quote}`.toLowerCase().includes(q.toLowerCase()));
        const hint = found.length > MOST_FACTS_SHOWN && `The first ${MOST_FACTS_SHOWN} are shown. Search for others.`;
        return (
          <FieldGroup name="fact_name" label="Fact" hint={hint}>
            <Toolbar>
              <SearchBox label="Search facts" value={q} onChange={setQ} />
            </Toolbar>
            {found.length === 0 && <NoMatch search={q} />}
            <div className="flex max-h-[45dvh] flex-col gap-2 overflow-y-auto">
              {found.slice(0, MOST_FACTS_SHOWN).map((fact) => (
                <div key={fact.name} className="relative rounded-lg border px-3 py-2 has-checked:border-accent">
                  <label className="stretched flex cursor-pointer items-center gap-2 font-medium">
                    <input
                      type="radio"
                      value={fact.name}
                      className="relative z-10 size-4 shrink-0 accent-accent"
                      {...register("fact_name", { required: "Choose a fact." })}
                    />
                    {fact.name}: {fact.value}
                  </label>
                  <Quote anchor={fact} value={fact.value} className="mt-1 ml-6" />
                </div>
              ))}
            </div>
          </FieldGroup>
        );
      }}
    </Loaded>
  );
}
