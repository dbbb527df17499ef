import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Scissors } from "lucide-react";
import { answer, api } from "@/api/client";
import type { Schemas } from "@/api/types";
import { Rows } from "@/components/card";
import { Notice } from "@/components/notice";
import { Section } from "@/components/page";
import { Select } from "@/components/select";
import { Empty, Loaded } from "@/components/states";
import { count } from "@/lib/format";
import { useUrlState } from "@/lib/url-state";
import { buildOf, pagesQuery, type Base } from "./queries";

interface Props {
  base: Base;
  chunking: Schemas["Chunking"];
}

/** How one page would be cut by settings that need not be saved. */
export function ChunkPreview({ base, chunking }: Props) {
  const pages = useQuery(pagesQuery(base));
  const [chosen, choose] = useUrlState("page");
  const page = pages.data?.find(({ key }) => key === chosen) ?? pages.data?.[0];
  const picker = page && (
    <Select
      aria-label="Page to preview"
      className="-my-0.5 w-64"
      options={pages.data?.map(({ key, title }) => ({ value: key, label: title })) ?? []}
      value={page.key}
      onChange={({ target }) => choose(target.value)}
    />
  );
  return (
    <Section title="Preview" actions={picker}>
      <Loaded query={pages}>
        {() =>
          page ? (
            <Chunks base={base} chunking={chunking} pageKey={page.key} />
          ) : (
            <Empty icon={Scissors} title="Nothing to cut yet">
              Once some content has been indexed, its chunks are shown here as you change the settings.
            </Empty>
          )
        }
      </Loaded>
    </Section>
  );
}

function Chunks({ base, chunking, pageKey: key }: Props & { pageKey: string }) {
  const { id } = base;
  const isValid = Number.isInteger(chunking.size) && chunking.size >= 200 && chunking.size <= 4_000;
  const preview = useQuery({
    queryKey: ["knowledge", id, "chunks", key, chunking, buildOf(base)],
    queryFn: () =>
      answer(api.POST("/knowledge-bases/{id}/pages/{key}/chunks", { params: { path: { id, key } }, body: chunking })),
    enabled: isValid,
    placeholderData: keepPreviousData,
  });
  if (!isValid) return <Notice>A chunk can have from 200 to 4,000 characters.</Notice>;
  return (
    <Loaded query={preview}>
      {({ chunks, count: total }) => (
        <>
          <Rows label="Chunks">
            {chunks.map(({ heading, text }, index) => (
              <li key={index}>
                <p className="flex gap-3 text-xs text-muted">
                  <span className="font-medium tabular-nums">{index + 1}</span>
                  <bdi className="min-w-0 flex-1 truncate">{heading}</bdi>
                  {count(Array.from(text).length, "character")}
                </p>
                <p dir="auto" className="quoted mt-1 whitespace-pre-line">
                  {text}
                </p>
              </li>
            ))}
          </Rows>
          <p role="status" className="text-muted">
            This page makes {count(total, "chunk")}.{total > chunks.length && ` The first ${chunks.length} are shown.`}
          </p>
        </>
      )}
    </Loaded>
  );
}
