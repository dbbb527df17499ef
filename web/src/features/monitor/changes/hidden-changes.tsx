import type { IgnoreOffer } from "@/api/types";
import { Redline } from "@/components/evidence/redline";
import { formatDate } from "@/lib/format";

/** The differences that a rule would have hidden. */
export function Hidden({ offer: { hidden, hidden_count } }: { offer: IgnoreOffer }) {
  return (
    <ul aria-label="What it would have hidden" className="space-y-2 border-t p-3 empty:hidden sm:pl-10">
      {hidden.map(({ at, change }, index) => (
        <li key={index}>
          <span className="text-xs text-muted">{formatDate(at)}</span>
          <Redline before={change.before} after={change.after} brief />
        </li>
      ))}
      {hidden_count > hidden.length && <li className="text-muted">and {hidden_count - hidden.length} more</li>}
    </ul>
  );
}
