import { useQuery } from "@tanstack/react-query";
import { answer, api, byId } from "@/api/client";
import { Disclosure } from "@/components/disclosure";
import { FactList } from "../facts/fact-list";
import { readBy } from "../facts/reading";
import { SIGNED_LINKS, Snapshot } from "../snapshot";

/** The facts of one of a revision’s documents, and its page and files as they were served. */
export function SavedCopies({ revisionId, number }: { revisionId: string; number: number }) {
  const { data } = useQuery({
    queryKey: ["revisions", revisionId, "documents"],
    queryFn: () => answer(api.GET("/revisions/{id}/documents", byId(revisionId))),
    ...SIGNED_LINKS,
  });
  const document = data?.items[number];
  if (!document) return null;
  return (
    <>
      {document.facts.length > 0 && (
        <Disclosure title="Facts in this document">
          <FactList facts={document.facts} />
          <p className="text-[0.8125rem] text-muted">{readBy(document.extractor)}</p>
        </Disclosure>
      )}
      <Disclosure title="Saved copies">
        {document.snapshots.map((snapshot, index) => (
          <Snapshot key={index} snapshot={snapshot} />
        ))}
      </Disclosure>
    </>
  );
}
