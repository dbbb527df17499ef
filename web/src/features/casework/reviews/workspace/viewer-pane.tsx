import { useQuery } from "@tanstack/react-query";
import { Files, Highlighter, StickyNote } from "lucide-react";
import { useMemo } from "react";
import { Link } from "react-router";
import type { Schemas } from "@/api/types";
import { Button } from "@/components/button";
import { Notice } from "@/components/notice";
import { Select } from "@/components/select";
import { Empty, Loaded } from "@/components/states";
import { DocumentPane } from "../../documents/pane/document-pane";
import { documentQuery, type Citation, type TextSelection } from "../../documents/queries";
import { useWorkspace } from "../context";
import type { Line } from "../queries";
import { carry, usePlace } from "./clipping";

type Seen = Schemas["ReviewDocument"];

interface Props {
  line: Line;
  /** The quote that was last clicked. */
  shown?: Citation;
}

export function ViewerPane(props: Props & { document?: Seen; onChoose: (id: string) => void }) {
  const { document, onChoose, ...rest } = props;
  const { review, documents } = useWorkspace();
  const toDocuments = (
    <Button asChild>
      <Link to={`/matters/${review.matter_id}/documents`}>Go to the documents</Link>
    </Button>
  );
  return (
    <div className="order-last flex min-h-0 min-w-0 flex-col gap-2 lg:col-span-2 xl:order-none xl:col-span-1">
      {document ? (
        <>
          <Select
            aria-label="Document to show"
            options={documents.map(({ id, file_name, is_new }) => ({
              value: id,
              label: is_new && !review.progress ? `${file_name} (new since the last run)` : file_name,
            }))}
            value={document.id}
            onChange={({ target }) => onChoose(target.value)}
          />
          <Viewer key={`${document.id} ${document.version}`} seen={document} {...rest} />
        </>
      ) : (
        <Empty icon={Files} title="No documents yet" action={toDocuments}>
          Add them to the matter, or invite the submitting party to upload them.
        </Empty>
      )}
    </div>
  );
}

function Viewer({ seen, line, shown }: Props & { seen: Seen }) {
  const { canClip } = useWorkspace();
  const { id, version } = seen;
  const query = useQuery(documentQuery(id));
  const [toLine, toScratchpad] = [usePlace(line.id), usePlace(null)];
  const highlights = useMemo(
    () =>
      [...(line.machine?.evidence ?? []), ...line.evidence.flatMap(({ citation }) => citation ?? [])]
        .filter(({ document_id }) => document_id === id)
        .map(({ anchor }) => anchor),
    [line, id],
  );
  const cargoOf = (selection: TextSelection) => ({ ...selection, document_id: id });
  const actions = (selection: TextSelection, clear: () => void) => (
    <>
      <Button
        size="small"
        icon={<StickyNote />}
        busy={toScratchpad.isPending}
        onClick={() => toScratchpad.mutate(cargoOf(selection), { onSuccess: clear })}
      >
        To the scratchpad
      </Button>
      <Button
        size="small"
        variant="primary"
        icon={<Highlighter />}
        busy={toLine.isPending}
        onClick={() => toLine.mutate(cargoOf(selection), { onSuccess: clear })}
      >
        Clip to this requirement
      </Button>
    </>
  );
  return (
    <Loaded query={query}>
      {(document) => {
        // A locked review keeps the places of its quotes in the version that it saw.
        const isLater = (document.latest?.number ?? 0) > version;
        return (
          <>
            {isLater && (
              <Notice tone="warn">
                The review saw version {version} of this document. This is a later one, so its quotes are not marked.
              </Notice>
            )}
            <DocumentPane
              className="xl:h-auto xl:min-h-0 xl:flex-1"
              document={document}
              highlights={isLater ? [] : highlights}
              active={shown?.document_id === id && !isLater ? shown.anchor : undefined}
              actions={canClip ? actions : undefined}
              onDrag={canClip ? (event, selection) => carry(event, cargoOf(selection)) : undefined}
            />
          </>
        );
      }}
    </Loaded>
  );
}
