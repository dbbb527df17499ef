import { Download } from "lucide-react";
import { answer, api } from "@/api/client";
import { AsOfInput } from "@/components/as-of-input";
import { Button } from "@/components/button";
import { Toolbar } from "@/components/search-box";
import { optionsFrom, Select } from "@/components/select";
import { ProjectFilter } from "@/features/monitor";
import { download } from "@/lib/download";
import { useUrlState } from "@/lib/url-state";
import { useAction } from "@/lib/use-action";
import { LENGTHS } from "./labels";
import type { Scope } from "./queries";

const USUAL_DAYS = 30;

/** The period and the project that the address names. */
export function useScope(): Scope {
  const [[days], [to], [project]] = [useUrlState("days"), useUrlState("to"), useUrlState("project")];
  return {
    days: Object.hasOwn(LENGTHS, days) ? Number(days) : USUAL_DAYS,
    to: to || undefined,
    project_id: project || undefined,
  };
}

export function ScopeBar({ report, lastDay }: { report: "changes" | "health" | "resolution"; lastDay?: string }) {
  const query = useScope();
  const [[, setDays], [, setTo], [, setProject]] = [useUrlState("days"), useUrlState("to"), useUrlState("project")];
  return (
    <Toolbar>
      <ProjectFilter value={query.project_id ?? ""} onChange={setProject} />
      <Select
        aria-label="Period"
        className="w-30"
        options={optionsFrom(LENGTHS)}
        value={query.days}
        onChange={(event) => setDays(event.target.value)}
      />
      <AsOfInput label="Up to" value={query.to ?? lastDay ?? ""} onChange={setTo} />
      <CsvButton file={() => answer(api.GET(`/reports/${report}/csv`, { params: { query } }))} />
    </Toolbar>
  );
}

export function CsvButton({ file }: { file: () => Promise<{ url: string }> }) {
  const saving = useAction(async () => download((await file()).url));
  return (
    <Button icon={<Download />} busy={saving.isPending} className="sm:ml-auto" onClick={() => saving.mutate()}>
      Export CSV
    </Button>
  );
}
