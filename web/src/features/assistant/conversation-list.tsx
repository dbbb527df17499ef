import { useInfiniteQuery } from "@tanstack/react-query";
import { MessagesSquare, Trash2 } from "lucide-react";
import { useState } from "react";
import { answer, api, byId } from "@/api/client";
import type { Schemas } from "@/api/types";
import { IconButton } from "@/components/button";
import { Rows } from "@/components/card";
import { DeleteDialog } from "@/components/form/form-dialog";
import { PagedList } from "@/components/paged-list";
import { SearchBox, Toolbar } from "@/components/search-box";
import { Empty } from "@/components/states";
import { Time } from "@/components/time";
import { conversationsQuery } from "./queries";

interface Props {
  onOpen: (id: string) => void;
  onDeleted: (id: string) => void;
}

export function ConversationList({ onOpen, onDeleted }: Props) {
  const [q, setQ] = useState("");
  const [deleting, setDeleting] = useState<Schemas["Conversation"]>();
  const conversations = useInfiniteQuery(conversationsQuery(q));
  async function remove(id: string) {
    await answer(api.DELETE("/assistant/conversations/{id}", byId(id)));
    onDeleted(id);
  }
  const empty = (
    <Empty icon={MessagesSquare} title="No conversations yet">
      What you ask is kept here for 90 days, for you alone.
    </Empty>
  );
  return (
    <div className="flex min-h-0 flex-1 flex-col gap-3 overflow-y-auto overscroll-contain p-4">
      <Toolbar>
        <SearchBox label="Search conversations" value={q} onChange={setQ} />
      </Toolbar>
      <PagedList query={conversations} search={q} empty={empty}>
        {(items) => (
          <Rows label="Conversations">
            {items.map((conversation) => (
              <li key={conversation.id} className="flex items-center gap-2">
                <div className="min-w-0 flex-1">
                  <button
                    type="button"
                    dir="auto"
                    className="stretched text-start font-medium wrap-anywhere"
                    onClick={() => onOpen(conversation.id)}
                  >
                    {conversation.title}
                  </button>
                  <p className="text-[0.8125rem] text-muted">
                    <Time at={conversation.last_asked_at} />
                  </p>
                </div>
                <IconButton
                  label={`Delete “${conversation.title}”`}
                  icon={<Trash2 />}
                  className="relative"
                  onClick={() => setDeleting(conversation)}
                />
              </li>
            ))}
          </Rows>
        )}
      </PagedList>
      {deleting && (
        <DeleteDialog
          kind="conversation"
          name={deleting.title}
          onDelete={() => remove(deleting.id)}
          onClose={() => setDeleting(undefined)}
        >
          Its questions and answers go for good. What you confirmed stays done, and stays in the audit trail.
        </DeleteDialog>
      )}
    </div>
  );
}
