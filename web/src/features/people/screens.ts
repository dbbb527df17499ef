import type { Screens } from "@/app/screens";

export const people: Screens = {};
