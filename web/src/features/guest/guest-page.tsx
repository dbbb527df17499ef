import { useState } from "react";
import { useUrlState } from "@/lib/url-state";
import { GuestTicket } from "./guest-ticket";
import { Landing } from "./landing";
import { keepVisit, keptVisit, type Visit } from "./visit";

/** Where a participant's link leads: to the landing page, or to the ticket in the browser that spent it. */
export function Component() {
  const [token] = useUrlState("token");
  return <Door key={token} token={token} />;
}

function Door({ token }: { token: string }) {
  const [visit, setVisit] = useState(() => keptVisit(token));
  function keep(next?: Visit) {
    keepVisit(token, next);
    setVisit(next);
  }
  if (!visit) return <Landing token={token} onEnter={keep} />;
  return <GuestTicket token={token} visit={visit} onLeave={() => keep()} />;
}
