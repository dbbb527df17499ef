import { useState, type ComponentType } from "react";
import { useUrlState } from "@/lib/url-state";
import { Landing, type Entrance } from "./landing";
import { keepVisit, keptVisit, type Visit } from "./visit";

export interface InsideProps {
  entrance: Entrance;
  /** The link that was spent for the visit. It can still ask for a fresh one. */
  token: string;
  visit: Visit;
  onLeave: () => void;
}

interface Props {
  entrance: Entrance;
  inside: ComponentType<InsideProps>;
}

/** Where a guest's link leads: to the landing page, or inside in the browser that spent it. */
export function Door(props: Props) {
  const [token] = useUrlState("token");
  return <DoorOf key={token} token={token} {...props} />;
}

function DoorOf({ entrance, inside: Inside, token }: Props & { token: string }) {
  const [visit, setVisit] = useState(() => keptVisit(token));
  function keep(next?: Visit) {
    keepVisit(token, next);
    setVisit(next);
  }
  if (!visit) return <Landing entrance={entrance} token={token} onEnter={keep} />;
  return <Inside entrance={entrance} token={token} visit={visit} onLeave={() => keep()} />;
}
