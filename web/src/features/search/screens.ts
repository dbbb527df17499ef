import type { Screens } from "@/app/screens";

export const search: Screens = { signedIn: [{ path: "search", lazy: () => import("./search-page") }] };
