import type { Screens } from "@/app/screens";

export const reports: Screens = {};
