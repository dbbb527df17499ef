import { useQuery, useSuspenseQuery } from "@tanstack/react-query";
import { Link } from "react-router";
import { answer, api, byId } from "@/api/client";
import { POLL_MS } from "@/api/polling";
import { Badge } from "@/components/badge";
import { Button } from "@/components/button";
import { Notice } from "@/components/notice";
import { Page } from "@/components/page";
import { Loading } from "@/components/states";
import { useRouteId } from "@/lib/url-state";
import { allProjectsQuery } from "../project-queries";
import { ImportRows } from "./import-rows";
import { Summary } from "./summary";
import { FORMATS, newImportPath, STATUSES, titleOf } from "./words";

export function Component() {
  const id = useRouteId();
  const { data: item } = useSuspenseQuery({
    queryKey: ["imports", id],
    queryFn: () => answer(api.GET("/imports/{id}", byId(id))),
    refetchInterval: ({ state }) => ["reading", "importing"].includes(state.data?.status ?? "") && POLL_MS,
  });
  const { status, preview, error, project_id } = item;
  const project = useQuery(allProjectsQuery).data?.find((project) => project.id === project_id);
  const again = newImportPath(project_id);
  const about = (
    <>
      <Badge {...STATUSES[status]} />
      {[preview && FORMATS[preview.format], project && `into ${project.name}`].filter(Boolean).join(", ")}
    </>
  );
  const tryAgain = (
    <Button asChild size="small">
      <Link to={again}>Try again</Link>
    </Button>
  );
  const crumbs = [
    { label: "Sources", to: "/sources" },
    { label: "Import", to: again },
  ];
  return (
    <Page title={titleOf(item)} crumbs={crumbs} about={about}>
      {status === "reading" && <Loading>Reading the rows…</Loading>}
      {status === "failed" && (
        <Notice tone="bad" title="Nothing was imported" action={tryAgain}>
          {error}
        </Notice>
      )}
      {preview && (
        <>
          <Summary item={item} preview={preview} />
          {preview.notes.length > 0 && (
            <Notice title="About this import">
              <ul aria-label="About this import" className="mt-1 list-disc space-y-0.5 pl-4">
                {preview.notes.map((note) => (
                  <li key={note}>{note}</li>
                ))}
              </ul>
            </Notice>
          )}
          <ImportRows item={item} counts={preview.counts} />
        </>
      )}
    </Page>
  );
}
