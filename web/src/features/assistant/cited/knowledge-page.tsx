import { useSuspenseQueries } from "@tanstack/react-query";
import { Link, useParams } from "react-router";
import { answer, api } from "@/api/client";
import { Button } from "@/components/button";
import { baseQuery } from "../knowledge/queries";
import { CitedText, usePlace } from "./cited-text";

export function Component() {
  const { baseId: id = "", key = "" } = useParams();
  const query = usePlace();
  const textQuery = {
    queryKey: ["knowledge", id, "cited", key, query],
    queryFn: () => answer(api.GET("/knowledge-bases/{id}/pages/{key}", { params: { path: { id, key }, query } })),
  };
  const [{ data: text }, { data: base }] = useSuspenseQueries({ queries: [textQuery, baseQuery(id)] });
  const home = `/knowledge/${id}`;
  const onward = (
    <Button asChild>
      <Link to={home}>Go to the knowledge base</Link>
    </Button>
  );
  const crumbs = [
    { label: "Knowledge", to: "/knowledge" },
    { label: base.name, to: home },
  ];
  return <CitedText text={text} crumbs={crumbs} onward={onward} />;
}
