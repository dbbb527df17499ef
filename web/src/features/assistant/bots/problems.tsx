import { Notice } from "@/components/notice";
import { useBot } from "./context";
import { nodeName } from "./flow/steps";

/** What keeps the saved draft from being published. `onPick` goes to a flow's node. */
export function Problems({ onPick }: { onPick?: (nodeId: string) => void }) {
  const { problems } = useBot().bot;
  if (problems.length === 0) return null;
  return (
    <Notice tone="warn" title="Before it can be published">
      <ul aria-label="Problems" className="mt-1 space-y-1">
        {problems.map(({ node_id, message }, index) => (
          <li key={index}>
            {node_id && onPick ? (
              <button type="button" className="link" onClick={() => onPick(node_id)}>
                {nodeName(node_id)}
              </button>
            ) : (
              node_id && nodeName(node_id)
            )}
            {node_id && ": "}
            {message}
          </li>
        ))}
      </ul>
    </Notice>
  );
}
