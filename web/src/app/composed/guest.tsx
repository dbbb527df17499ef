import { GuestAssistant } from "@/features/assistant";
import { GuestPage } from "@/features/tickets";

export const Component = () => <GuestPage assistant={GuestAssistant} />;
