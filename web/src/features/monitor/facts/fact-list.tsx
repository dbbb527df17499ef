import { useState, type ReactNode } from "react";
import type { Fact } from "@/api/types";
import { Button } from "@/components/button";
import { Rows } from "@/components/card";
import { Quote } from "@/components/evidence/quote";
import { NoMatch } from "@/components/paged-list";

const PAGE = 20;

interface Props {
  facts: Fact[];
  search?: string;
  /** A control beside a fact's value. */
  action?: (fact: Fact) => ReactNode;
}

/** Facts, best first, each with the words it was read from. */
export function FactList({ facts, search = "", action }: Props) {
  const [limit, setLimit] = useState(PAGE);
  const words = search.toLowerCase().split(/\s+/);
  const found = facts.filter(({ name, value, quote }) => {
    const text = `${name} ${value} ${quote}`.toLowerCase();
    return words.every((word) => text.includes(word));
  });
  if (found.length === 0) return <NoMatch search={search} />;
  return (
    <>
      <Rows label="Facts">
        {found.slice(0, limit).map((fact) => (
          <li key={fact.name} className="space-y-1.5">
            <div className="flex items-start gap-2">
              <div className="flex min-w-0 flex-1 flex-wrap items-baseline justify-between gap-x-4">
                <span className="min-w-0 font-medium">{fact.name}</span>
                {fact.value !== fact.quote && <span className="min-w-0 font-semibold">{fact.value}</span>}
              </div>
              {action && <span className="-my-1.5 -mr-2 w-8 shrink-0">{action(fact)}</span>}
            </div>
            <Quote anchor={fact} value={fact.value === fact.quote ? null : fact.value} />
          </li>
        ))}
      </Rows>
      {found.length > limit && (
        <Button className="self-center" onClick={() => setLimit(limit * 3)}>
          Show more
        </Button>
      )}
    </>
  );
}
