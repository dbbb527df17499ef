export { citationLink, linkedSelection } from "./documents/links";
export { connectionQuery, useConnect } from "./drive/connection";
export { matterQuery } from "./matters/queries";
export { TicketMatters } from "./matters/ticket-matters";
export { PortalPage } from "./portal/portal-page";
export { caseworkScreens } from "./screens";
