import { useQuery } from "@tanstack/react-query";
import { Link } from "react-router";
import { answer, publicApi } from "@/api/client";
import { Button } from "@/components/button";
import { Loading } from "@/components/states";
import { EntryFrame } from "@/features/accounts";
import { useUrlState } from "@/lib/url-state";
import { useAction } from "@/lib/use-action";

const list = new Intl.ListFormat("en-GB");

/** Opening this changes nothing, as mail scanners open links. */
export function Component() {
  const [key] = useUrlState("key");
  const link = { params: { query: { key: key || "none" } } };
  const { data, error } = useQuery({
    queryKey: ["unsubscribe", key],
    queryFn: () => answer(publicApi.GET("/unsubscribe/status", link)),
  });
  const leave = useAction(() => answer(publicApi.POST("/unsubscribe", link)));
  const undo = useAction(() => answer(publicApi.POST("/unsubscribe/undo", link)));
  const footer = (
    <Link to="/settings/notifications" className="underline">
      Sign in to choose what you are told
    </Link>
  );
  if (!data)
    return error ? <EntryFrame title="This link does not work" about={error.message} footer={footer} /> : <Loading />;

  const { organisation, email, digest, projects, subscribed, can_undo } = data;
  const names = list.format(projects.map((name) => `“${name}”`));
  const what = `${digest ? `the ${digest} digest` : "email"}${names && ` about ${names}`} from ${organisation}`;
  // The key starts with the organisation's id.
  const frame = { footer, tenant: key.split(".")[0] };
  if (subscribed) {
    return (
      <EntryFrame
        title={undo.isSuccess ? "You are subscribed again" : "Unsubscribe?"}
        about={`${email} gets ${what}. Unsubscribing stops the email. Notifications still show in the app.`}
        {...frame}
      >
        <Button
          variant={undo.isSuccess ? "secondary" : "primary"}
          busy={leave.isPending}
          onClick={() => leave.mutate()}
        >
          Unsubscribe
        </Button>
      </EntryFrame>
    );
  }
  return (
    <EntryFrame title="You are unsubscribed" about={`${email} no longer gets ${what}.`} {...frame}>
      {can_undo && (
        <Button busy={undo.isPending} onClick={() => undo.mutate()}>
          Undo
        </Button>
      )}
    </EntryFrame>
  );
}
