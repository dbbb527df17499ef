export { Door, type AssistantProps, type DoorProps, type InsideProps } from "./guest/door";
export { GuestFrame } from "./guest/guest-frame";
export { GuestPage } from "./guest/guest-page";
export { Landing, type Entrance } from "./guest/landing";
export { isRefusal, type Visit } from "./guest/visit";
export { DueDate, PRIORITIES, splitLabels, STATUSES } from "./marks";
export { ticketQuery, type Ticket } from "./queries";
export { ticketsScreens } from "./screens";
export { TicketPage } from "./ticket-page";
