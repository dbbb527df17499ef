import { ProjectLayout } from "@/features/monitor";
import { SubscriptionButton } from "@/features/notify";

export const Component = () => <ProjectLayout subscription={SubscriptionButton} />;
