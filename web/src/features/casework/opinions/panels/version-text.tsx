import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { answer, api } from "@/api/client";
import type { Schemas } from "@/api/types";
import { Card } from "@/components/card";
import { Redline } from "@/components/evidence/redline";
import { Loaded } from "@/components/states";
import { Checkbox } from "@/components/toggles";
import { RECOMMENDATIONS } from "../marks";
import { sectionText, type Opinion } from "../queries";

type Body = Schemas["OpinionBody"];

const partsOf = ({ recommendation, sections }: Body) => [
  { heading: "Recommendation", text: recommendation ? RECOMMENDATIONS[recommendation].label : "None" },
  ...sections.map((section) => ({ heading: section.heading, text: sectionText(section) })),
];

/** Sections are paired by heading. Those that only the later text has come last. */
function paired(earlier: Body, later: Body) {
  const unpaired = partsOf(later);
  const pairs = partsOf(earlier).map(({ heading, text }) => {
    const at = unpaired.findIndex((part) => part.heading === heading);
    return { heading, before: text, after: at < 0 ? "" : unpaired.splice(at, 1)[0]?.text };
  });
  return [...pairs, ...unpaired.map(({ heading, text }) => ({ heading, before: "", after: text }))];
}

export default function VersionText({ opinion, version }: { opinion: Opinion; version: Schemas["OpinionVersion"] }) {
  const [marked, setMarked] = useState(true);
  const path = { id: opinion.id, number: String(version.number) };
  const kept = useQuery({
    queryKey: ["opinions", path.id, "versions", path.number],
    queryFn: () => answer(api.GET("/opinions/{id}/versions/{number}", { params: { path } })),
    staleTime: "static",
  });
  return (
    <Card role="region" aria-label={version.label} className="flex flex-col gap-4 p-4">
      <div>
        <h2 className="text-[0.9375rem] font-semibold">{version.label}</h2>
        <Checkbox label="Mark what has changed since" checked={marked} onChange={setMarked} />
      </div>
      <Loaded query={kept}>
        {(body) =>
          paired(body, marked ? opinion.body : body).map(({ heading, before, after }, at) => (
            <div key={at}>
              <h3 className="font-semibold">{heading}</h3>
              {(before || after) && <Redline before={before} after={after} className="whitespace-pre-line" />}
            </div>
          ))
        }
      </Loaded>
    </Card>
  );
}
