import { Outlet } from "react-router";
import type { Permission } from "@/api/types";
import { NoAccess } from "@/components/dead-ends";
import { useCan } from "./me";

/** The parent of routes that are of no use without a permission. */
export function Needs({ permission }: { permission: Permission }) {
  return useCan(permission) ? <Outlet /> : <NoAccess />;
}
