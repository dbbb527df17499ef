import { MessageSquarePlus, MessagesSquare } from "lucide-react";
import { useState } from "react";
import { Button } from "@/components/button";
import { Section } from "@/components/page";
import { Empty } from "@/components/states";
import { useWorkspace } from "./context";
import { RequestDialog } from "./request-dialog";
import { RequestList } from "./request-list";

export function Component() {
  const { requests, canJudge } = useWorkspace();
  const [asking, setAsking] = useState(false);
  const action = canJudge && (
    <Button size="small" icon={<MessageSquarePlus />} onClick={() => setAsking(true)}>
      Request a revision
    </Button>
  );
  return (
    <Section title="Revision requests" actions={action} className="max-w-3xl">
      {requests.length > 0 ? (
        <RequestList requests={requests} linked />
      ) : (
        <Empty icon={MessagesSquare} title="Nothing has been requested">
          When a document is missing or wrong, ask the submitting party. They answer and upload on their own page.
        </Empty>
      )}
      {asking && <RequestDialog onClose={() => setAsking(false)} />}
    </Section>
  );
}
