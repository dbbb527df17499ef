import { useState, type ComponentType, type ReactNode } from "react";
import { useUrlState } from "@/lib/url-state";
import { Landing, type Entrance } from "./landing";
import { keepVisit, keptVisit, type Visit } from "./visit";

export interface InsideProps {
  entrance: Entrance;
  /** The link that was spent for the visit. It can still ask for a fresh one. */
  token: string;
  visit: Visit;
  onLeave: () => void;
  assistant: ReactNode;
}

export interface AssistantProps {
  place: Entrance["place"];
  token: string;
  visit: Visit;
}

export interface DoorProps {
  entrance: Entrance;
  inside: ComponentType<InsideProps>;
  assistant: ComponentType<AssistantProps>;
}

/** Where a guest's link leads: to the landing page, or inside in the browser that spent it. */
export function Door(props: DoorProps) {
  const [token] = useUrlState("token");
  return <DoorOf key={token} token={token} {...props} />;
}

function DoorOf({ entrance, inside: Inside, assistant: Assistant, token }: DoorProps & { token: string }) {
  const [visit, setVisit] = useState(() => keptVisit(token));
  function keep(next?: Visit) {
    keepVisit(token, next);
    setVisit(next);
  }
  if (!visit) return <Landing entrance={entrance} token={token} onEnter={keep} />;
  const assistant = <Assistant place={entrance.place} token={token} visit={visit} />;
  return <Inside entrance={entrance} token={token} visit={visit} assistant={assistant} onLeave={() => keep()} />;
}
