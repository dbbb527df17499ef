export { SubscriptionButton } from "./notifications/subscription-button";
export { UnreadCount } from "./notifications/unread-count";
export { notifyScreens } from "./screens";
