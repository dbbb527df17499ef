export { GuestAssistant } from "./guest-assistant";
export { AssistantPanel } from "./late-panel";
export { assistantScreens } from "./screens";
export { SearchLauncher } from "./search/search-launcher";
