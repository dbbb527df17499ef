import { useMutation, useQuery } from "@tanstack/react-query";
import { lazy, Suspense, useState } from "react";
import { answer, api, byId } from "@/api/client";
import { allPages } from "@/api/paging";
import { Button } from "@/components/button";
import { Rows } from "@/components/card";
import { Dialog } from "@/components/dialog";
import { Quote } from "@/components/evidence/quote";
import { Notice } from "@/components/notice";
import { optionsFrom, Select } from "@/components/select";
import { Loaded, Loading } from "@/components/states";
import { Segmented } from "@/components/toggles";
import type { TextSelection } from "../documents/queries";
import type { Opinion } from "./queries";

const CitedDocument = lazy(() => import("./cited-document"));
const WAYS = optionsFrom({ suggested: "Suggested", document: "From a document" });
const LONGEST_STATEMENT = 2_000;

type Selected = TextSelection & { document_id: string };

interface Props {
  opinion: Opinion;
  statement: string;
  onCite: (key: string) => void;
  onClose: () => void;
}

export function CiteDialog({ opinion: { id, matter_id }, statement, onCite, onClose }: Props) {
  const [way, setWay] = useState("suggested");
  const cite = useMutation({
    mutationFn: async (chosen: string | Selected) => {
      if (typeof chosen === "string") onCite(chosen);
      else onCite((await answer(api.POST("/opinions/{id}/citations", { ...byId(id), body: chosen }))).key);
    },
    meta: { readOnly: true },
    onSuccess: onClose,
  });
  return (
    <Dialog
      title="Cite a document"
      about={<span className="quoted line-clamp-3">“{statement}”</span>}
      wide
      onClose={onClose}
    >
      <Segmented label="Where to find the words" options={WAYS} value={way} onChange={setWay} />
      {cite.error && <Notice tone="bad">{cite.error.message}</Notice>}
      {way === "suggested" ? (
        <Suggested id={id} statement={statement} onPick={cite.mutate} />
      ) : (
        <FromDocument matterId={matter_id} busy={cite.isPending} onPick={cite.mutate} />
      )}
    </Dialog>
  );
}

function Suggested({ id, statement, onPick }: { id: string; statement: string; onPick: (key: string) => void }) {
  const text = Array.from(statement).slice(0, LONGEST_STATEMENT).join("");
  const support = useQuery({
    queryKey: ["opinions", id, "support", text],
    queryFn: () => answer(api.POST("/opinions/{id}/support", { ...byId(id), body: { text } })),
  });
  return (
    <Loaded query={support}>
      {({ items }) =>
        items.length === 0 ? (
          <Notice>No passage resembles these words. You can select some in a document yourself.</Notice>
        ) : (
          <Rows label="Suggested passages">
            {items.map(({ key, citation }) => (
              <li key={key} className="flex flex-col gap-2">
                <div className="flex items-center justify-between gap-3">
                  <p className="min-w-0 font-medium">{citation.file_name}</p>
                  <Button size="small" onClick={() => onPick(key)}>
                    Cite this passage
                  </Button>
                </div>
                <Quote anchor={citation.anchor} className="whitespace-pre-line" />
              </li>
            ))}
          </Rows>
        )
      }
    </Loaded>
  );
}

function FromDocument(props: { matterId: string; busy: boolean; onPick: (selected: Selected) => void }) {
  const { matterId: id, busy, onPick } = props;
  const [chosen, setChosen] = useState<string>();
  const documents = useQuery({
    queryKey: ["matters", id, "documents", "citable"],
    queryFn: () =>
      allPages((cursor) => answer(api.GET("/matters/{id}/documents", { params: { path: { id }, query: { cursor } } }))),
  });
  const options = (documents.data ?? []).filter((it) => it.format).map((it) => ({ value: it.id, label: it.file_name }));
  const document_id = chosen ?? options[0]?.value;
  if (!document_id) {
    return <Loaded query={documents}>{() => <Notice>This matter has no document that could be read.</Notice>}</Loaded>;
  }
  return (
    <>
      <Select
        aria-label="Document to cite"
        options={options}
        value={document_id}
        onChange={({ target }) => setChosen(target.value)}
      />
      <Suspense fallback={<Loading />}>
        <CitedDocument
          id={document_id}
          className="h-[52dvh] lg:h-[52dvh]"
          highlights={[]}
          actions={(selection) => (
            <Button size="small" variant="primary" busy={busy} onClick={() => onPick({ ...selection, document_id })}>
              Cite these words
            </Button>
          )}
        />
      </Suspense>
    </>
  );
}
