import type { Screens } from "@/app/screens";

export const sso: Screens = {};
