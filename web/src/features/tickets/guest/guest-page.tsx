import { Door, type DoorProps } from "./door";
import { GuestTicket } from "./guest-ticket";
import type { Entrance } from "./landing";

const TICKET: Entrance = {
  routes: "/guest",
  place: "ticket",
  asks: "look at a change, and to comment on it",
  writes: "comment",
};

export function GuestPage({ assistant }: Pick<DoorProps, "assistant">) {
  return <Door entrance={TICKET} assistant={assistant} inside={GuestTicket} />;
}
