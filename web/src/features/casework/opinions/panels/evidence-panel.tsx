import { ArrowLeft } from "lucide-react";
import { lazy, Suspense } from "react";
import { Link } from "react-router";
import { Badge } from "@/components/badge";
import { Button } from "@/components/button";
import { Rows } from "@/components/card";
import { Quote } from "@/components/evidence/quote";
import { Notice } from "@/components/notice";
import { Loading } from "@/components/states";
import { citationLink } from "../../documents/links";
import type { Opinion } from "../queries";

const CitedDocument = lazy(() => import("../cited-document"));

interface Props {
  opinion: Opinion;
  /** The key of the citation to show in its document. */
  chosen: string;
  onChoose: (key: string) => void;
}

export function EvidencePanel({ opinion: { body }, chosen, onChoose }: Props) {
  const citation = Object.hasOwn(body.citations, chosen) ? body.citations[chosen] : undefined;
  if (citation) {
    const { document_id, anchor } = citation;
    return (
      <>
        <div className="flex items-center justify-between gap-3">
          <Button size="small" icon={<ArrowLeft />} onClick={() => onChoose("")}>
            All citations
          </Button>
          <Link to={citationLink(citation)} className="link truncate">
            Open {citation.file_name}
          </Link>
        </div>
        <Quote anchor={anchor} className="line-clamp-4 shrink-0" />
        <Suspense fallback={<Loading />}>
          <CitedDocument id={document_id} className="shrink-0 lg:h-[60dvh]" highlights={[anchor]} active={anchor} />
        </Suspense>
      </>
    );
  }

  // In the order of the text, which is how the PDF numbers them.
  const runs = body.sections.flatMap(({ paragraphs }) => paragraphs).flatMap((paragraph) => paragraph.runs);
  const cited = [...new Set(runs.map((run) => run.citation ?? ""))].flatMap((key) => {
    const found = body.citations[key];
    return found ? [{ key, ...found }] : [];
  });
  if (cited.length === 0) return <Notice>Nothing is cited.</Notice>;
  return (
    <Rows label="Citations">
      {cited.map(({ key, file_name, anchor, standing }, at) => (
        <li key={key} className="flex flex-col items-start gap-1">
          <button type="button" className="stretched text-left font-medium wrap-anywhere" onClick={() => onChoose(key)}>
            [{at + 1}] {file_name}
          </button>
          <Quote anchor={anchor} className="line-clamp-3" />
          {standing === "lost" && <Badge tone="warn">Evidence may have moved</Badge>}
        </li>
      ))}
    </Rows>
  );
}
