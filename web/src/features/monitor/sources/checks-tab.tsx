import { useInfiniteQuery } from "@tanstack/react-query";
import { ChevronRight, History } from "lucide-react";
import { Link } from "react-router";
import { Rows } from "@/components/card";
import { PagedList } from "@/components/paged-list";
import { SearchBox, Toolbar } from "@/components/search-box";
import { Empty } from "@/components/states";
import { count, formatDateTime } from "@/lib/format";
import { useUrlState, useWithParam } from "@/lib/url-state";
import { checksQuery, useSource } from "../source-queries";
import { CheckDialog } from "./check-dialog";
import { OutcomeBadge } from "./status";

export function Component() {
  const source = useSource();
  const [q, setQ] = useUrlState("q");
  const checks = useInfiniteQuery(checksQuery(source.id, q));
  const [openId, setOpenId] = useUrlState("check");
  const withParam = useWithParam();
  const empty = (
    <Empty icon={History} title="No check has finished yet">
      Every visit to the source is listed here, whatever it found.
    </Empty>
  );
  return (
    <>
      <Toolbar>
        <SearchBox label="Search checks" value={q} onChange={setQ} />
      </Toolbar>
      <PagedList query={checks} search={q} empty={empty}>
        {(items) => (
          <Rows label="Checks">
            {items.map(({ id, outcome, reason, finished_at, cosmetic_count }) => (
              <li key={id} className="flex flex-wrap items-start gap-x-4 gap-y-1">
                <span className="flex w-26">
                  <OutcomeBadge outcome={outcome} />
                </span>
                <p className="order-last min-w-0 basis-full sm:order-none sm:flex-1 sm:basis-0">
                  {reason}
                  {cosmetic_count > 0 && (
                    <span className="text-muted"> · {count(cosmetic_count, "cosmetic difference")}</span>
                  )}
                </p>
                <Link
                  to={withParam("check", id)}
                  preventScrollReset
                  className="stretched ml-auto flex items-center gap-2 text-muted tabular-nums"
                >
                  <span className="sr-only">Details of the check on</span>
                  {formatDateTime(finished_at)}
                  <ChevronRight />
                </Link>
              </li>
            ))}
          </Rows>
        )}
      </PagedList>
      {openId && <CheckDialog sourceId={source.id} checkId={openId} onClose={() => setOpenId("")} />}
    </>
  );
}
