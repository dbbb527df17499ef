import { useState } from "react";
import { Badge } from "@/components/badge";
import { Loaded } from "@/components/states";
import { Door, GuestFrame, Landing, type DoorProps, type Entrance, type InsideProps } from "@/features/tickets";
import { PortalReview } from "./portal-review";
import { Uploads } from "./uploads";
import { usePortal } from "./use-portal";

const MATTER: Entrance = {
  routes: "/portal",
  place: "matter",
  asks: "send documents, answer requests and follow the review",
  writes: "answer",
};

export function PortalPage({ assistant }: Pick<DoorProps, "assistant">) {
  return <Door entrance={MATTER} assistant={assistant} inside={Inside} />;
}

/** All that the submitting party has: each review's stage and requests, and their own uploads. */
function Inside({ entrance, token, visit, assistant, onLeave }: InsideProps) {
  const portal = usePortal(token, visit);
  const [draft, setDraft] = useState("");
  if (portal.ended) return <Landing entrance={entrance} token={token} unsent={draft} />;
  return (
    <Loaded query={portal.matter}>
      {(matter) => (
        <GuestFrame
          place="matter"
          of={matter}
          lead={
            <>
              Matter {matter.reference} {matter.closed && <Badge>Closed</Badge>}
            </>
          }
          onLeave={onLeave}
        >
          {matter.reviews.length === 0 && <p className="text-muted">The review has not started yet.</p>}
          {matter.reviews.map((review) => (
            <PortalReview key={review.id} review={review} matter={matter} portal={portal} onDraft={setDraft} />
          ))}
          <Uploads matter={matter} portal={portal} />
          {assistant}
        </GuestFrame>
      )}
    </Loaded>
  );
}
