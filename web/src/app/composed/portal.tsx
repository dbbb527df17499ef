import { GuestAssistant } from "@/features/assistant";
import { PortalPage } from "@/features/casework";

export const Component = () => <PortalPage assistant={GuestAssistant} />;
