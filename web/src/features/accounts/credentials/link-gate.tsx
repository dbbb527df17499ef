import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Link, useNavigate } from "react-router";
import { ApiError } from "@/api/error";
import { Button } from "@/components/button";
import { Loaded } from "@/components/states";
import { useUrlState } from "@/lib/url-state";
import { EntryFrame } from "../branding/entry-frame";
import { signIn } from "../me";

interface Props<T> {
  /** Asks the server about the link, without spending it. */
  check: (body: { token: string }) => Promise<T>;
  /** Where a new link is to be had, if the person can get one themselves. */
  renewAt?: string;
  children: (token: string, found: T) => ReactNode;
}

/** Shows the screen behind a one-time link only while the link is good, so that nobody fills in a form in vain. */
export function LinkGate<T>({ check, renewAt, children }: Props<T>) {
  const [token] = useUrlState("token");
  const link = useQuery({
    queryKey: ["link", token],
    queryFn: async () => ({ found: await check({ token }) }),
    staleTime: "static",
  });
  if (link.error instanceof ApiError && !link.error.isPassing) {
    return (
      <EntryFrame
        title="This link cannot be used"
        about={link.error.problem.errors?.[0]?.message ?? link.error.message}
      >
        {renewAt && (
          <Button variant="primary" asChild>
            <Link to={renewAt}>Get a new link</Link>
          </Button>
        )}
        <Button asChild>
          <Link to="/login">Sign in instead</Link>
        </Button>
      </EntryFrame>
    );
  }
  return <Loaded query={link}>{({ found }) => children(token, found)}</Loaded>;
}

/** What a form does once it has been given a session. Without one, it stays to ask for more. */
export function useArrival(next = "/") {
  const navigate = useNavigate();
  return async (granted?: { access_token: string }) => {
    if (!granted) return;
    signIn(granted.access_token);
    // Only a path in this app: a link must not be able to send someone elsewhere after signing in.
    await navigate(/^\/[\w?]/.test(next) ? next : "/", { replace: true });
  };
}
