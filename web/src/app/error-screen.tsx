import { useQueryClient } from "@tanstack/react-query";
import { CloudAlert, Compass, Lock } from "lucide-react";
import { useEffect } from "react";
import { Link, Outlet, useRouteError } from "react-router";
import { ApiError } from "@/api/error";
import type { Permission } from "@/api/types";
import { Button } from "@/components/button";
import { Page } from "@/components/page";
import { Empty } from "@/components/states";
import { useCan } from "@/features/accounts/me";

const HOME = (
  <Button asChild>
    <Link to="/">Go to the changes</Link>
  </Button>
);

export function NotFound() {
  return (
    <Page title="Not found">
      <Empty icon={Compass} title="There is nothing at this address" action={HOME}>
        It may have been deleted, or the link may be incomplete.
      </Empty>
    </Page>
  );
}

export function NoAccess({ reason = "An administrator can give you another role." }: { reason?: string }) {
  return (
    <Page title="No access">
      <Empty icon={Lock} title="Your role does not allow this" action={HOME}>
        {reason}
      </Empty>
    </Page>
  );
}

/** The parent of routes that are of no use without a permission. */
export function Needs({ permission }: { permission: Permission }) {
  return useCan(permission) ? <Outlet /> : <NoAccess />;
}

/** Stands in for a screen whose record, or whose script, could not be loaded. */
export function ErrorScreen() {
  const error = useRouteError();
  const client = useQueryClient();
  // Forgets the failure, so that coming back to the screen asks the server again.
  useEffect(() => () => client.removeQueries({ type: "inactive", predicate: ({ state }) => !!state.error }), [client]);

  if (error instanceof ApiError && error.status === 404) return <NotFound />;
  if (error instanceof ApiError && error.status === 403) return <NoAccess reason={error.message} />;
  return (
    <Page title="Something went wrong">
      <Empty
        icon={CloudAlert}
        title="This screen could not be shown"
        action={<Button onClick={() => location.reload()}>Reload</Button>}
      >
        {error instanceof ApiError ? error.message : "Your connection may be down, or the app may have been updated."}
      </Empty>
    </Page>
  );
}
