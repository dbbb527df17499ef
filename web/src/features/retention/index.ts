export { useHoldAndDelete } from "./hold-and-delete";
export { HoldDialog } from "./hold-dialog";
export { retentionScreens } from "./screens";
