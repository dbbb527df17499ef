import type { Screens } from "@/app/screens";

export const records: Screens = {};
