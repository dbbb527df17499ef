import { Paperclip } from "lucide-react";
import type { ReactNode } from "react";
import type { Schemas } from "@/api/types";
import { MarkBadge } from "@/components/badge";
import { Byline } from "./byline";
import { REQUEST_STATUSES } from "./marks";

interface Props {
  request: Schemas["PortalRequest"];
  /** How to show a file that came with an answer. */
  file: (documentId: string) => ReactNode;
}

/** A revision request and its answers, as both the team and the submitting party see them. */
export function Exchange({ request: { message, status, by, at, answers }, file }: Props) {
  return (
    <>
      <div className="flex flex-wrap items-start justify-between gap-x-3 gap-y-1.5">
        <div className="min-w-0 flex-1 basis-56 space-y-0.5">
          <p dir="auto" className="font-medium whitespace-pre-line">
            {message}
          </p>
          <Byline lead="Asked by" by={by} at={at} />
        </div>
        <MarkBadge mark={REQUEST_STATUSES[status]} />
      </div>
      {answers.map((reply, index) => (
        <div key={index} className="space-y-1 rounded-md bg-sunken/60 p-3">
          <p dir="auto" className="whitespace-pre-line">
            {reply.text}
          </p>
          {reply.document_ids.map((id) => (
            <p key={id} className="flex items-center gap-1.5 wrap-anywhere">
              <Paperclip className="text-muted" />
              {file(id)}
            </p>
          ))}
          <Byline by={reply.by} at={reply.at} />
        </div>
      ))}
    </>
  );
}
