export { HoldDialog } from "./hold-dialog";
export { retentionScreens } from "./screens";
