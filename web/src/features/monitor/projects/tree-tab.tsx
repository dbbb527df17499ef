import { useQuery } from "@tanstack/react-query";
import { Plus } from "lucide-react";
import { useState } from "react";
import type { Jurisdiction } from "@/api/types";
import { Button } from "@/components/button";
import { Notice } from "@/components/notice";
import { Section } from "@/components/page";
import { Loaded } from "@/components/states";
import { useCan } from "@/features/accounts";
import { useUrlState } from "@/lib/url-state";
import { AddSourceButton } from "../add-source-button";
import { DiscoverButton } from "../discovery/discover-button";
import { ExportSourcesButton, ImportButton } from "../imports/buttons";
import { flatten, growTree, pathText } from "../jurisdictions";
import { jurisdictionsQuery, useProject } from "../project-queries";
import { SourceList } from "../sources/source-list";
import { JurisdictionDialog } from "./jurisdiction-dialog";
import { JurisdictionMenu } from "./jurisdiction-menu";
import { JurisdictionTree } from "./jurisdiction-tree";

export function Component() {
  const { id } = useProject();
  return (
    <Loaded query={useQuery(jurisdictionsQuery(id))}>{(all) => <TreeAndSources projectId={id} all={all} />}</Loaded>
  );
}

function TreeAndSources({ projectId, all }: { projectId: string; all: Jurisdiction[] }) {
  const [chosenId] = useUrlState("jurisdiction");
  const [adding, setAdding] = useState(false);
  const canEdit = useCan("projects:write");
  const tree = growTree(all);
  const branch = flatten(tree).find(({ jurisdiction }) => jurisdiction.id === chosenId);
  const chosen = branch?.jurisdiction;

  const add = canEdit && (
    <Button size="small" icon={<Plus />} aria-label="Add a jurisdiction" onClick={() => setAdding(true)}>
      Add
    </Button>
  );
  const actions = (
    <>
      {!chosen && <ImportButton projectId={projectId} />}
      {!chosen && <ExportSourcesButton projectId={projectId} />}
      <DiscoverButton projectId={projectId} jurisdictionId={chosen?.id} />
      <AddSourceButton projectId={projectId} jurisdictionId={chosen?.id} />
      {canEdit && branch && <JurisdictionMenu branch={branch} all={all} />}
    </>
  );
  return (
    <div className="grid items-start gap-x-8 gap-y-6 lg:grid-cols-[15rem_minmax(0,1fr)]">
      <Section title="Jurisdictions" actions={add}>
        <JurisdictionTree tree={tree} chosenId={chosen?.id} />
        {all.length === 0 && (
          <p className="text-[0.8125rem] text-muted">
            Sort sources by country, state or regulator. Jurisdictions can be nested, and each can add to the prompt.
          </p>
        )}
      </Section>
      <Section title={branch ? pathText(branch.path) : "All sources"} about={chosen?.prompt} actions={actions}>
        {chosen?.paused && <Notice tone="warn">This jurisdiction is paused. Nothing in it is being checked.</Notice>}
        <SourceList projectId={projectId} jurisdictionId={chosen?.id} />
      </Section>
      {adding && <JurisdictionDialog projectId={projectId} all={all} onClose={() => setAdding(false)} />}
    </div>
  );
}
