import { useQuery } from "@tanstack/react-query";
import { ChevronDown } from "lucide-react";
import { useEffect, useRef, useState } from "react";
import { answer, api } from "@/api/client";
import type { MarkedScreenshot } from "@/api/types";
import { Button } from "@/components/button";
import { Card } from "@/components/card";
import { Section } from "@/components/page";
import { count } from "@/lib/format";
import { onThisHost } from "@/lib/download";
import { SIGNED_LINKS } from "../snapshot";

/** In the picture's pixels, so that a box does not touch its letters. */
const MARGIN = 5;

/** The page as a browser showed it before and after. Nothing, for a source that is read without one. */
export function Screenshots({ revisionId, from }: { revisionId: string; from?: string }) {
  const { data } = useQuery({
    queryKey: ["revisions", revisionId, "screenshots", { from }],
    queryFn: () =>
      answer(api.GET("/revisions/{id}/screenshots", { params: { path: { id: revisionId }, query: { from } } })),
    ...SIGNED_LINKS,
  });
  if (!data?.before && !data?.after) return null;
  return (
    <Section title="Screenshots" about="The words that changed are boxed. What only moved is not.">
      <div className="grid gap-4 md:grid-cols-2">
        <Side side="Before" shot={data.before} />
        <Side side="After" shot={data.after} />
      </div>
    </Section>
  );
}

function Side({ side, shot }: { side: "Before" | "After"; shot?: MarkedScreenshot | null }) {
  const [size, setSize] = useState<{ width: number; height: number }>();
  const [turn, setTurn] = useState(0);
  const pane = useRef<HTMLDivElement>(null);
  const marks = shot?.marks ?? [];
  const top = size && (marks[turn % marks.length]?.y ?? 0) / size.height;

  useEffect(() => {
    const frame = pane.current;
    if (frame && top !== undefined) frame.scrollTop = top * frame.scrollHeight - frame.clientHeight / 3;
  }, [top, turn]);

  return (
    <Card className="flex min-w-0 flex-col overflow-hidden">
      <div className="flex min-h-11 flex-wrap items-center gap-x-3 border-b px-3 py-1">
        <h3 className="font-medium">{side}</h3>
        <span className="flex-1 text-[0.8125rem] text-muted">{shot && caption(shot)}</span>
        {marks.length > 1 && (
          <Button size="small" icon={<ChevronDown />} onClick={() => setTurn(turn + 1)}>
            Next
          </Button>
        )}
        {shot && (
          <a href={shot.url} target="_blank" rel="noreferrer" className="link text-[0.8125rem]">
            Full size
          </a>
        )}
      </div>
      {shot ? (
        <div
          ref={pane}
          role="region"
          aria-label={`Screenshot ${side.toLowerCase()}`}
          tabIndex={0}
          className="max-h-[28rem] overflow-y-auto -outline-offset-2"
        >
          <div className="relative">
            <img
              src={onThisHost(shot.url)}
              alt={`The page ${side.toLowerCase()} the change`}
              className="w-full"
              onLoad={({ currentTarget: image }) => setSize({ width: image.naturalWidth, height: image.naturalHeight })}
            />
            {size && (
              // The page is a picture, so its marks keep their light colours in the dark too.
              <svg
                aria-hidden
                viewBox={`0 0 ${size.width} ${size.height}`}
                className="absolute inset-0 size-full scheme-light"
              >
                {marks.map(({ x, y, width, height }, index) => (
                  <rect
                    key={index}
                    x={x - MARGIN}
                    y={y - MARGIN}
                    width={width + 2 * MARGIN}
                    height={height + 2 * MARGIN}
                    rx={MARGIN}
                    strokeWidth={4}
                    fillOpacity={0.15}
                    className={side === "Before" ? "fill-bad stroke-bad" : "fill-good stroke-good"}
                  />
                ))}
              </svg>
            )}
          </div>
        </div>
      ) : (
        <p className="p-4 text-muted">This revision was read without a browser.</p>
      )}
    </Card>
  );
}

function caption({ marks }: MarkedScreenshot) {
  if (!marks) return "Too old to be marked";
  return marks.length > 0 ? `${count(marks.length, "place")} marked` : "No changed words in view";
}
