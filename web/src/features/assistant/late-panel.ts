import { lazy } from "react";

export const AssistantPanel = lazy(() => import("./panel"));
