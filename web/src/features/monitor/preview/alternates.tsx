import type { PreviewResult } from "@/api/types";
import { Button } from "@/components/button";
import { Notice } from "@/components/notice";

const KINDS = { akoma_ntoso: "Akoma Ntoso", feed: "Feed", xml: "XML" };

/** The versions for programs that the page names of itself. */
export function Alternates({ result, onWatch }: { result: PreviewResult; onWatch: (url: string) => void }) {
  const { alternates = [] } = result.document;
  if (alternates.length === 0) return null;
  return (
    <Notice tone="accent" title="This page is also published in a structured form">
      That is usually read more exactly, and is not upset when the site is redesigned.
      <ul aria-label="Structured versions" className="mt-2 flex flex-col gap-2">
        {alternates.map(({ kind, url, title }) => {
          const name = title ? `${KINDS[kind]}: ${title}` : KINDS[kind];
          return (
            <li key={url} className="flex flex-wrap items-center gap-x-4 gap-y-1">
              <div className="min-w-0 flex-1 basis-48">
                <p className="font-medium">{name}</p>
                <p className="truncate text-muted">{url}</p>
              </div>
              <Button size="small" aria-label={`Watch this instead: ${name}`} onClick={() => onWatch(url)}>
                Watch this instead
              </Button>
            </li>
          );
        })}
      </ul>
    </Notice>
  );
}
