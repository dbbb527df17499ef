import { Link, replace, useLoaderData, useParams, type LoaderFunctionArgs } from "react-router";
import { answer, publicApi } from "@/api/client";
import { ApiError } from "@/api/error";
import { Button } from "@/components/button";
import { Notice } from "@/components/notice";
import { EntryFrame } from "../branding/entry-frame";
import { signIn } from "../me";
import { destination, rememberProvider } from "./start";

interface Failure {
  message: string;
  login: string;
}

/** Hands on what the provider sent back. The screen is seen only if that signs nobody in. */
export async function loader({ request, params }: LoaderFunctionArgs): Promise<Response | Failure> {
  const organisation_id = params.organisation ?? "";
  const body = { state: "", ...Object.fromEntries(new URL(request.url).searchParams), organisation_id };
  try {
    const result = await answer(publicApi.POST("/auth/sso/finish", { body }));
    if (result.outcome === "tested") return replace("/settings/sso");
    signIn(result.access_token);
    rememberProvider(result.email, organisation_id);
    return replace(destination());
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    const query = new URLSearchParams({ tenant: organisation_id, next: destination() });
    return { message: error.message, login: `/login?${query.toString()}` };
  }
}

export function Component() {
  const { message, login } = useLoaderData<Failure>();
  const { organisation } = useParams();
  return (
    <EntryFrame
      tenant={organisation}
      title="You are not signed in"
      about="Signing in through your organisation’s provider did not work."
    >
      <Notice tone="bad">{message}</Notice>
      <div className="flex flex-col gap-2">
        <Button variant="primary" asChild>
          <Link to={login}>Start again</Link>
        </Button>
        <Button asChild>
          <Link to={`${login}&password=1`}>Sign in with a password</Link>
        </Button>
      </div>
    </EntryFrame>
  );
}
