import { useQuery } from "@tanstack/react-query";
import { Link, Navigate, useSearchParams } from "react-router";
import { answer, api } from "@/api/client";
import { Button } from "@/components/button";
import { Notice } from "@/components/notice";
import { Page } from "@/components/page";
import { Loading } from "@/components/states";
import { returnPath } from "./connection";

/** Hands on what Google sent back. The screen stays only if that connects nothing. */
export function Component() {
  const [params] = useSearchParams();
  const body = { code: params.get("code") ?? "", state: params.get("state") ?? "" };
  // A query, because a code works once and a query runs once however often the screen is drawn.
  const { isSuccess, error } = useQuery({
    queryKey: ["drive", "callback", body],
    queryFn: () => {
      if (!body.code) throw new Error("Reading your Drive was not allowed at Google.");
      return answer(api.POST("/drive/connection", { body }));
    },
    staleTime: "static",
    retry: false,
    refetchOnWindowFocus: false,
  });
  if (isSuccess) return <Navigate to={returnPath()} replace />;
  const back = (
    <Button asChild size="small">
      <Link to={returnPath()} replace>
        Go back
      </Link>
    </Button>
  );
  return (
    <Page title="Google Drive">
      {error ? (
        <Notice tone="bad" title="Your Drive is not connected" action={back}>
          {error.message}
        </Notice>
      ) : (
        <Loading>Connecting your Drive…</Loading>
      )}
    </Page>
  );
}
