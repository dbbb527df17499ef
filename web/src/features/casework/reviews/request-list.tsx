import { useState } from "react";
import { Link } from "react-router";
import { answer, api } from "@/api/client";
import type { Schemas } from "@/api/types";
import { Button } from "@/components/button";
import { Rows } from "@/components/card";
import { ConfirmDialog } from "@/components/form/form-dialog";
import { useWorkspace } from "./context";
import { Exchange } from "./exchange";
import { RequirementLink } from "./requirement-link";

type Request = Schemas["RevisionRequest"];

/** `linked` names each one's requirement. */
export function RequestList({ requests, linked }: { requests: Request[]; linked?: boolean }) {
  const { review, documents, canJudge } = useWorkspace();
  const [closing, setClosing] = useState<string>();
  function file(id: string) {
    const document = documents.find((it) => it.id === id);
    if (!document) return <span className="text-muted">A file that is not among this review's documents</span>;
    return (
      <Link to={`/documents/${id}`} className="link">
        {document.file_name}
      </Link>
    );
  }
  const close = (request_id: string) =>
    answer(api.POST("/reviews/{id}/requests/{request_id}/close", { params: { path: { id: review.id, request_id } } }));
  return (
    <>
      <Rows label="Requests">
        {requests.toReversed().map((request) => (
          <li key={request.id} className="space-y-2.5">
            {linked && <RequirementLink id={request.requirement_id} />}
            <Exchange request={{ ...request, by: request.by.name }} file={file} />
            {canJudge && request.status !== "closed" && (
              <Button size="small" onClick={() => setClosing(request.id)}>
                Close the request
              </Button>
            )}
          </li>
        ))}
      </Rows>
      {closing && (
        <ConfirmDialog
          title="Close this request?"
          about="It then takes no more answers, and cannot be reopened."
          submit="Close request"
          onConfirm={() => close(closing)}
          onClose={() => setClosing(undefined)}
        />
      )}
    </>
  );
}
