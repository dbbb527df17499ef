import type { Screens } from "@/app/screens";

export const apiKeys: Screens = {};
