import { useQuery } from "@tanstack/react-query";
import { answer, api, byId } from "@/api/client";
import { Rows } from "@/components/card";
import { optionsFrom, Select } from "@/components/select";
import { useChoose } from "./choices";

/** Matters have a subscription as a project does, under this id. */
const MATTERS = "0".repeat(32);
const OPTIONS = optionsFrom({ involved: "Email at once", off: "In the app only" });

export function MattersSubscription() {
  const { data } = useQuery({
    queryKey: ["subscriptions", MATTERS],
    queryFn: () => answer(api.GET("/subscriptions/{id}", byId(MATTERS))),
  });
  const choose = useChoose(MATTERS);
  const choice = choose.isPending ? choose.variables : data?.choice;
  return (
    <Rows label="Matters">
      <li className="flex flex-wrap items-center gap-2">
        <div className="min-w-0 flex-1 basis-48">
          <p className="font-medium">Matters</p>
          <p className="text-[0.8125rem] text-muted">
            Assignments, due dates and other news of the matters that you work on.
          </p>
        </div>
        <Select
          aria-label="Notifications for matters"
          className="w-44"
          options={OPTIONS}
          disabled={!data}
          value={choice === "off" || choice === "in_app" ? "off" : "involved"}
          onChange={({ target }) => choose.mutate(target.value === "off" ? "off" : "involved")}
        />
      </li>
    </Rows>
  );
}
