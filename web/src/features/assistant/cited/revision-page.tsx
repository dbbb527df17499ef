import { useSuspenseQueries, useSuspenseQuery } from "@tanstack/react-query";
import { Link, useParams } from "react-router";
import { answer, api } from "@/api/client";
import { Button } from "@/components/button";
import { Notice } from "@/components/notice";
import { crumbsAbove, revisionQuery, SavedCopies, sourceQuery } from "@/features/monitor";
import { formatDateTime } from "@/lib/format";
import { useShowing } from "@/lib/in-view";
import { useRouteId } from "@/lib/url-state";
import { CitedText, usePlace } from "./cited-text";

export function Component() {
  const [id, { number }] = [useRouteId(), useParams()];
  const document = number === undefined ? undefined : Number(number);
  const query = { ...usePlace(), document };
  const textQuery = {
    queryKey: ["revisions", id, "cited", query],
    queryFn: () => answer(api.GET("/assistant/revisions/{id}", { params: { path: { id }, query } })),
  };
  const [{ data: text }, { data: revision }] = useSuspenseQueries({ queries: [textQuery, revisionQuery(id)] });
  const { data: source } = useSuspenseQuery(sourceQuery(revision.source_id));
  useShowing("source_id", source.id, source.name);
  const home = `/sources/${source.id}`;
  const onward = (
    <>
      {revision.was_change_detected && (
        <Button asChild>
          <Link to={`/changes/${id}`}>See the change</Link>
        </Button>
      )}
      <Button asChild>
        <Link to={home}>Go to the source</Link>
      </Button>
    </>
  );
  return (
    <CitedText
      text={text}
      crumbs={[...crumbsAbove(source), { label: source.name, to: home }]}
      about={<span>As read on {formatDateTime(revision.created_at)}</span>}
      onward={onward}
    >
      {document === undefined ? (
        source.latest_revision_id !== id && <Notice tone="warn">This source has a newer text than this one.</Notice>
      ) : (
        <SavedCopies revisionId={id} number={document} />
      )}
    </CitedText>
  );
}
