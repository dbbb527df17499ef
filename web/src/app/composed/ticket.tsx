import { TicketMatters } from "@/features/casework";
import { TicketPage } from "@/features/tickets";

export const Component = () => <TicketPage matters={TicketMatters} />;
