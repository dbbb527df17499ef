import {
  BookCopy,
  ChevronDown,
  Download,
  FileJson,
  FileText,
  FileType,
  Gavel,
  ListChecks,
  Pencil,
  RefreshCw,
} from "lucide-react";
import { useState } from "react";
import { useNavigate } from "react-router";
import { answer, api, byId } from "@/api/client";
import type { Schemas } from "@/api/types";
import { Button } from "@/components/button";
import { Menu, MenuItem, MoreMenu } from "@/components/menu";
import { useCan } from "@/features/accounts";
import { useHoldAndDelete } from "@/features/retention";
import { download } from "@/lib/download";
import { useAction } from "@/lib/use-action";
import { useWorkspace } from "./context";
import { DetermineDialog } from "./determine-dialog";
import { ChecklistDialog, DetailsDialog } from "./edit-dialogs";
import { runAgain } from "./queries";
import { SaveAsTemplateDialog } from "./templates/save-as-dialog";

const FORMATS = [
  { format: "pdf", label: "PDF", icon: FileText },
  { format: "markdown", label: "Markdown", icon: FileType },
  { format: "json", label: "JSON", icon: FileJson },
] as const;

export function ReviewActions() {
  const { review, canJudge } = useWorkspace();
  const keepsTemplates = useCan("templates:write");
  const [dialog, setDialog] = useState<"details" | "checklist" | "template" | "determine">();
  const close = () => setDialog(undefined);
  const run = useAction(() => runAgain(review.id));
  const report = useAction(async (format: Schemas["ReviewReportFormat"]) =>
    download((await answer(api.POST("/reviews/{id}/reports", { ...byId(review.id), body: { format } }))).url),
  );
  const navigate = useNavigate();
  const ending = useHoldAndDelete({
    kind: "review",
    id: review.id,
    name: review.title,
    canDelete: useCan("matters:write"),
    about: "Its notes and requests go with it. Opinions that were drawn from it stay.",
    onDelete: async () => {
      await answer(api.DELETE("/reviews/{id}", byId(review.id)));
      await navigate(`/matters/${review.matter_id}/reviews`, { replace: true });
    },
  });
  const reportButton = (
    <Button icon={<Download />} busy={report.isPending}>
      Report
      <ChevronDown />
    </Button>
  );
  return (
    <>
      <Menu trigger={reportButton}>
        {FORMATS.map(({ format, label, icon }) => (
          <MenuItem key={format} icon={icon} onSelect={() => report.mutate(format)}>
            {label}
          </MenuItem>
        ))}
      </Menu>
      {canJudge && (
        <Button variant="primary" icon={<Gavel />} onClick={() => setDialog("determine")}>
          Determine
        </Button>
      )}
      {ending.items && (
        <MoreMenu label="More for this review">
          {canJudge && (
            <>
              {!review.progress && (
                <MenuItem icon={RefreshCw} onSelect={() => run.mutate()}>
                  Run again
                </MenuItem>
              )}
              <MenuItem icon={ListChecks} onSelect={() => setDialog("checklist")}>
                Edit the checklist
              </MenuItem>
              <MenuItem icon={Pencil} onSelect={() => setDialog("details")}>
                Rename or assign
              </MenuItem>
            </>
          )}
          {keepsTemplates && (
            <MenuItem icon={BookCopy} onSelect={() => setDialog("template")}>
              Save as a template
            </MenuItem>
          )}
          {ending.items}
        </MoreMenu>
      )}
      {ending.dialogs}
      {dialog === "details" && <DetailsDialog onClose={close} />}
      {dialog === "checklist" && <ChecklistDialog onClose={close} />}
      {dialog === "template" && <SaveAsTemplateDialog onClose={close} />}
      {dialog === "determine" && <DetermineDialog onClose={close} />}
    </>
  );
}
