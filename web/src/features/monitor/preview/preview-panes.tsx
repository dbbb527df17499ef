import { useEffect, useRef, useState } from "react";
import type { PreviewResult, Region } from "@/api/types";
import { Card } from "@/components/card";
import { Notice } from "@/components/notice";
import { Checkbox } from "@/components/toggles";
import { cn } from "@/lib/cn";
import { count } from "@/lib/format";
import { ModelAnswer, readBy } from "../facts/reading";
import { Screenshot } from "../snapshot";
import { DocumentText } from "./document-text";
import { Recognised } from "./recognised";
import { RegionBar, type RegionList } from "./region-bar";

const PANE_HEAD = "flex min-h-11 flex-wrap items-center justify-between gap-x-4 border-b px-4 py-1";

interface Props {
  result: PreviewResult;
  onChoose: (list: RegionList, region: Region) => void;
}

/** The text that was read, beside the facts found in it. */
export function PreviewPanes({ result, onChoose }: Props) {
  const { document, facts, truncated, screenshot_url } = result;
  const { blocks = [], regions = [] } = document;
  const [activeFact, setActiveFact] = useState<string>();
  // By selector, because a region's index differs from one preview to the next.
  const [selector, setSelector] = useState<string>();
  const [showAll, setShowAll] = useState(false);
  const pane = useRef<HTMLDivElement>(null);
  const region = regions.findIndex((one) => one.selector === selector);

  useEffect(() => reveal(pane.current, "mark[aria-current]"), [activeFact]);
  useEffect(() => reveal(pane.current, "[data-chosen]"), [selector]);

  return (
    <>
      <Recognised result={result} />
      {result.unread.map((part) => (
        <Notice key={part} tone="warn">
          {part}
        </Notice>
      ))}
      <ModelAnswer reading={result} />
      <Card className="grid lg:grid-cols-[minmax(0,1fr)_19rem]">
        <div className="flex max-h-[34rem] min-w-0 flex-col">
          <div className={PANE_HEAD}>
            <h3 className="font-medium">What is read</h3>
            {blocks.some(({ main }) => !main) && (
              <Checkbox label="Show what is left out" checked={showAll} onChange={setShowAll} />
            )}
          </div>
          <div
            ref={pane}
            role="region"
            aria-label="What is read"
            tabIndex={0}
            className="relative flex-1 overflow-y-auto p-2 -outline-offset-2"
          >
            <DocumentText
              blocks={blocks}
              regions={regions}
              facts={facts}
              activeFact={activeFact}
              chosenRegion={region}
              showAll={showAll}
              onPick={(index) => setSelector(index === region ? undefined : regions[index]?.selector)}
            />
          </div>
          {regions.length > 0 && (
            <RegionBar
              regions={regions}
              chosen={regions[region]}
              onPick={setSelector}
              onChoose={(list, chosen) => {
                setSelector(undefined);
                onChoose(list, chosen);
              }}
            />
          )}
        </div>
        <div className="flex max-h-80 min-w-0 flex-col border-t lg:max-h-[34rem] lg:border-t-0 lg:border-l">
          <h3 className={cn(PANE_HEAD, "font-medium")}>{count(facts.length, "fact")} found</h3>
          <ul aria-label="Facts found" className="flex-1 divide-y overflow-y-auto">
            {facts.map(({ name, value, quote }) => (
              <li key={name}>
                <button
                  type="button"
                  aria-pressed={name === activeFact}
                  className="w-full px-4 py-2 text-left -outline-offset-2 hover:bg-sunken aria-pressed:bg-warn-soft"
                  onClick={() => setActiveFact(name === activeFact ? undefined : name)}
                >
                  <span className="block text-[0.8125rem] text-muted">{name}</span>
                  <span className={cn("line-clamp-2", value !== quote && "font-semibold")}>{value}</span>
                </button>
              </li>
            ))}
            {facts.length === 0 && (
              <li className="p-4 text-muted">No amounts, dates or periods. Any change of wording is still reported.</li>
            )}
          </ul>
          <p className="border-t px-4 py-2 text-xs text-muted">{readBy(result.extractor)}</p>
        </div>
      </Card>
      {truncated && <Notice>This document is long, so only its start is shown here. All of it is watched.</Notice>}
      {screenshot_url && <Screenshot url={screenshot_url} />}
    </>
  );
}

/** Scrolls the pane, and not the page, until one of the matching elements can be seen. */
function reveal(pane: HTMLElement | null, selector: string) {
  if (!pane) return;
  const frame = pane.getBoundingClientRect();
  const boxes = [...pane.querySelectorAll(selector)].map((element) => element.getBoundingClientRect());
  const seen = boxes.some(({ top, bottom }) => bottom > frame.top + 16 && top < frame.bottom - 16);
  if (boxes[0] && !seen) pane.scrollBy({ top: boxes[0].top - frame.top - frame.height / 3 });
}
