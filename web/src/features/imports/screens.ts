import type { Screens } from "@/app/screens";

export const imports: Screens = {};
