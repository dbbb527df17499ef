import { useQuery } from "@tanstack/react-query";
import { CircleCheck } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "react-router";
import type { Page } from "@/api/paging";
import { Card, Rows } from "@/components/card";
import { Section } from "@/components/page";
import { Loaded } from "@/components/states";

const SHOWN = 5;
/** Up to here, the link gives the exact number. */
const COUNTED = 20;

interface Props<T> {
  title: string;
  /** Where the whole list is. */
  to: string;
  load: (paging: { cursor?: string; limit: number }) => Promise<Page<T>>;
  /** What to say when there is nothing to do. */
  done: string;
  children: (item: T) => ReactNode;
}

/** A filtered page can be short, or even empty, although later ones are not. */
async function firstOf<T>(load: Props<T>["load"]) {
  const items: T[] = [];
  let cursor: string | undefined;
  do {
    const page = await load({ cursor, limit: COUNTED + 1 });
    items.push(...page.items);
    cursor = page.next_cursor ?? undefined;
  } while (cursor && items.length <= COUNTED);
  return items;
}

/** The top of a list of things to attend to, kept current. */
export function TaskList<T>({ title, to, load, done, children }: Props<T>) {
  const tasks = useQuery({ queryKey: ["dashboard", title], queryFn: () => firstOf(load), refetchInterval: 30_000 });
  const found = tasks.data?.length ?? 0;
  const all = found > 0 && (
    <Link to={to} className="link">
      {found > SHOWN && found <= COUNTED ? `See all ${found}` : "See all"}
    </Link>
  );
  return (
    <Section title={title} actions={all} className="gap-1.5">
      <Loaded query={tasks}>
        {(items) =>
          items.length > 0 ? (
            <Rows label={title}>{items.slice(0, SHOWN).map(children)}</Rows>
          ) : (
            <Card className="flex items-center gap-2 px-4 py-3 text-muted">
              <CircleCheck className="text-good" />
              {done}
            </Card>
          )
        }
      </Loaded>
    </Section>
  );
}
