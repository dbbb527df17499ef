export { reportsScreens } from "./screens";
