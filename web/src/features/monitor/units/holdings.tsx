import { useInfiniteQuery } from "@tanstack/react-query";
import { ChevronRight, ListTree, Table2 } from "lucide-react";
import { Link } from "react-router";
import { itemsOf } from "@/api/paging";
import type { Source } from "@/api/types";
import { Card, Rows } from "@/components/card";
import { Disclosure } from "@/components/disclosure";
import { Section } from "@/components/page";
import { Loaded } from "@/components/states";
import { count } from "@/lib/format";
import { entriesQuery, EntryList, NO_ENTRIES } from "./entry-list";
import { useHoldings } from "./queries";

const LATEST = 5;
const FEW_NOTES = 4;

/** The way into a statute's contents or a register's rows, and a list's latest entries. */
export function Holdings({ source }: { source: Source }) {
  const { nature, counts } = useHoldings(source).data ?? {};
  if (nature === "entry") return <LatestEntries sourceId={source.id} />;
  if (!counts || nature === "passage") return null;
  const ways = [
    { to: "contents", icon: ListTree, size: counts.provisions, text: "Table of contents", unit: "provision" },
    { to: "rows", icon: Table2, size: counts.rows, text: "Search the rows", unit: "row" },
  ];
  return (
    <Section title="What is watched">
      <Rows label="What is watched">
        {ways
          .filter(({ size }) => size > 0)
          .map(({ to, icon: Icon, size, text, unit }) => (
            <li key={to} className="flex items-center gap-3">
              <Icon className="text-muted" />
              <Link to={to} className="stretched flex-1 font-medium">
                {text}
              </Link>
              <span className="text-muted">{count(size, unit)}</span>
              <ChevronRight className="text-muted" />
            </li>
          ))}
      </Rows>
    </Section>
  );
}

function LatestEntries({ sourceId }: { sourceId: string }) {
  const entries = useInfiniteQuery(entriesQuery(sourceId));
  const latest = itemsOf(entries.data);
  const all = latest.length > LATEST && (
    <Link to="entries" className="link">
      See all
    </Link>
  );
  return (
    <Section title="Latest entries" actions={all}>
      <Loaded query={entries}>
        {() => (latest.length > 0 ? <EntryList entries={latest.slice(0, LATEST)} /> : NO_ENTRIES)}
      </Loaded>
    </Section>
  );
}

/** What the publisher says about the document, such as the day on which it was built. */
export function Metadata({ source }: { source: Source }) {
  const metadata = useHoldings(source).data?.metadata ?? [];
  if (metadata.length === 0) return null;
  return (
    <Disclosure title="About this document" open={metadata.length <= FEW_NOTES}>
      <Card className="space-y-3 p-4 text-[0.8125rem]">
        <ul aria-label="About this document" className="space-y-1.5 wrap-anywhere">
          {metadata.map((line, index) => (
            <li key={index} dir="auto">
              {line}
            </li>
          ))}
        </ul>
        <p className="text-muted">The publisher’s own details. A change to them raises no alert.</p>
      </Card>
    </Disclosure>
  );
}
