import { ChatbotEditor } from "./chatbot-editor";
import { useDraftState } from "./context";
import { FlowEditor } from "./flow/editor";
import { SaveGuard } from "./saving";

export function Component() {
  const { work, replaced } = useDraftState();
  return (
    <>
      <SaveGuard />
      {work.design.kind === "chatbot" ? (
        <ChatbotEditor key={replaced} chatbot={work.design} />
      ) : (
        <FlowEditor key={replaced} flow={work.design} />
      )}
    </>
  );
}
