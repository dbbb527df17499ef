import { Door } from "./door";
import { GuestTicket } from "./guest-ticket";
import type { Entrance } from "./landing";

const TICKET: Entrance = {
  routes: "/guest",
  place: "ticket",
  asks: "look at a change, and to comment on it",
  writes: "comment",
};

export function Component() {
  return <Door entrance={TICKET} inside={GuestTicket} />;
}
