import type { Screens } from "@/app/screens";

export const branding: Screens = {};
