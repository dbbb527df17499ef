import type { Screens } from "@/app/screens";

export const tickets: Screens = {};
