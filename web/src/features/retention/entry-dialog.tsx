import { Link } from "react-router";
import { Button } from "@/components/button";
import { Details } from "@/components/card";
import { Dialog } from "@/components/dialog";
import { useMe } from "@/features/accounts";
import { formatExact, sentenceCase } from "@/lib/format";
import { actionOf, actorOf, valueOf, type Entry } from "./words";

/** Ids mean nothing to a reader. An export has them. */
const isId = (field: string, ...texts: string[]) =>
  field === "id" || texts.every((text) => /^([\da-f]{32}\n?)*$/.test(text));

export function EntryDialog({ entry, onClose }: { entry: Entry; onClose: () => void }) {
  const { workspaces } = useMe();
  const changes = entry.changes
    .map((change) => ({ ...change, old: valueOf(change.old), new: valueOf(change.new) }))
    .filter((change) => !isId(change.field, change.old, change.new) || (change.old && change.new));
  const several = new Set(changes.map(({ record }) => record)).size > 1;
  const pairs = {
    When: formatExact(entry.at),
    Who: actorOf(entry),
    Workspace: workspaces.length > 1 && workspaces.find(({ id }) => id === entry.workspace_id)?.name,
    "IP address": entry.actor?.ip,
    Browser: entry.actor?.user_agent,
    Fingerprint: entry.chain?.hash && <code className="font-mono text-xs break-all">{entry.chain.hash}</code>,
  };
  return (
    <Dialog wide title={actionOf(entry)} about={entry.subject_name} onClose={onClose}>
      <Details pairs={pairs} />
      {entry.withheld && (
        <p className="text-muted">
          This is about a matter that is restricted to other people, so its details are not shown.
        </p>
      )}
      {changes.length > 0 && (
        <table
          aria-label="Old and new values"
          className="w-full table-fixed text-left [&_:is(td,th)]:py-2 [&_:is(td,th)]:pr-3"
        >
          <thead className="text-muted *:*:font-medium">
            <tr>
              <th className="w-1/4">Field</th>
              <th>Before</th>
              <th>After</th>
            </tr>
          </thead>
          <tbody className="align-top wrap-anywhere whitespace-pre-line">
            {changes.map((change, index) => (
              <tr key={index} className="border-t">
                <th scope="row" className="font-medium">
                  {sentenceCase(several ? `${change.record}: ${change.field}` : change.field)}
                </th>
                <td dir="auto" className="text-muted">
                  {change.old || "–"}
                </td>
                <td dir="auto">{change.new || "–"}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
      <Button asChild className="self-end" onClick={onClose}>
        <Link to={{ search: new URLSearchParams({ subject: entry.subject }).toString() }}>All entries about this</Link>
      </Button>
    </Dialog>
  );
}
