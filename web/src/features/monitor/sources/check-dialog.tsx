import { useQuery } from "@tanstack/react-query";
import { Link } from "react-router";
import { answer, api } from "@/api/client";
import { Button } from "@/components/button";
import { Rows } from "@/components/card";
import { Dialog } from "@/components/dialog";
import { Redline } from "@/components/evidence/redline";
import { Section } from "@/components/page";
import { Loaded } from "@/components/states";
import { formatDateTime } from "@/lib/format";
import { SIGNED_LINKS, Snapshot } from "../snapshot";
import { OutcomeBadge } from "./status";

export function CheckDialog({
  sourceId,
  checkId,
  onClose,
}: {
  sourceId: string;
  checkId: string;
  onClose: () => void;
}) {
  const query = useQuery({
    queryKey: ["checks", checkId],
    queryFn: () =>
      answer(api.GET("/sources/{id}/checks/{check_id}", { params: { path: { id: sourceId, check_id: checkId } } })),
    ...SIGNED_LINKS,
  });
  return (
    <Dialog title={query.data ? `Check on ${formatDateTime(query.data.finished_at)}` : "Check"} wide onClose={onClose}>
      <Loaded query={query}>
        {({ outcome, reason, revision_id, cosmetic, cosmetic_count, snapshot }) => (
          <>
            <div className="flex flex-wrap items-center gap-x-3 gap-y-2">
              <OutcomeBadge outcome={outcome} />
              <p className="min-w-0 flex-1 basis-56">{reason}</p>
              {revision_id && (
                <Button asChild size="small">
                  <Link to={`/changes/${revision_id}`}>
                    {outcome === "changed" ? "See the change" : "See the revision"}
                  </Link>
                </Button>
              )}
            </div>
            {cosmetic.length > 0 && (
              <Section
                title="Differences that raised no alert"
                about={cosmetic_count > cosmetic.length && `The first ${cosmetic.length} of ${cosmetic_count}.`}
              >
                <Rows label="Cosmetic differences">
                  {cosmetic.map(({ before, after, why_cosmetic }, index) => (
                    <li key={index}>
                      <Redline before={before} after={after} brief />
                      <p className="mt-1 text-[0.8125rem] text-muted">{why_cosmetic}</p>
                    </li>
                  ))}
                </Rows>
              </Section>
            )}
            {snapshot && (
              <Section title="Saved copy">
                <Snapshot snapshot={snapshot} />
              </Section>
            )}
          </>
        )}
      </Loaded>
    </Dialog>
  );
}
