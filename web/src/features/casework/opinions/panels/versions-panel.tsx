import { ArrowLeft, BookmarkPlus, RefreshCw } from "lucide-react";
import { lazy, Suspense, useState } from "react";
import { answer, api, byId } from "@/api/client";
import { Button } from "@/components/button";
import { Rows } from "@/components/card";
import { fieldsOf } from "@/components/form/fields";
import { ConfirmDialog, FormDialog } from "@/components/form/form-dialog";
import { useApiForm } from "@/components/form/use-api-form";
import { Notice } from "@/components/notice";
import { Loading } from "@/components/states";
import { Time } from "@/components/time";
import type { Draft } from "../draft";
import type { Opinion } from "../queries";
import { TemplateField } from "../start-dialog";

const VersionText = lazy(() => import("./version-text"));
const Field = fieldsOf<{ label: string }>();

interface Props {
  opinion: Opinion;
  draft: Draft;
  editable: boolean;
  /** The number of the version to show beside the text. */
  chosen: string;
  onChoose: (number: string) => void;
}

export function VersionsPanel({ opinion, draft, editable, chosen, onChoose }: Props) {
  const [dialog, setDialog] = useState<"name" | "redraft" | "restore">();
  const close = () => setDialog(undefined);
  const version = opinion.versions.find(({ number }) => String(number) === chosen);

  if (version) {
    const restore = async () => {
      await draft.save();
      const params = { path: { id: draft.id, number: chosen } };
      draft.follow(await answer(api.POST("/opinions/{id}/versions/{number}/restore", { params })));
    };
    return (
      <>
        <div className="flex justify-between gap-2">
          <Button size="small" icon={<ArrowLeft />} onClick={() => onChoose("")}>
            All versions
          </Button>
          {editable && (
            <Button size="small" onClick={() => setDialog("restore")}>
              Restore this version
            </Button>
          )}
        </div>
        <Suspense fallback={<Loading />}>
          <VersionText opinion={opinion} version={version} />
        </Suspense>
        {dialog === "restore" && (
          <ConfirmDialog
            title={`Restore “${version.label}”?`}
            about="The present text is kept as a version first."
            submit="Restore"
            onConfirm={restore}
            onClose={close}
          />
        )}
      </>
    );
  }
  return (
    <>
      {editable && (
        <div className="flex flex-wrap gap-2">
          <Button size="small" icon={<BookmarkPlus />} onClick={() => setDialog("name")}>
            Name this version
          </Button>
          <Button size="small" icon={<RefreshCw />} onClick={() => setDialog("redraft")}>
            Draft again
          </Button>
        </div>
      )}
      {opinion.versions.length === 0 ? (
        <Notice>No version has been kept yet.</Notice>
      ) : (
        <Rows label="Versions">
          {opinion.versions.toReversed().map(({ number, label, drafted_by, at }) => (
            <li key={number}>
              <button
                type="button"
                className="stretched text-left font-medium"
                onClick={() => onChoose(String(number))}
              >
                {label}
              </button>
              <p className="text-[0.8125rem] text-muted">
                Version {number} · <Time at={at} />
                {drafted_by &&
                  (drafted_by === "template" ? " · filled from the template" : ` · worded by ${drafted_by}`)}
              </p>
            </li>
          ))}
        </Rows>
      )}
      {dialog === "name" && <NameDialog draft={draft} onClose={close} />}
      {dialog === "redraft" && <RedraftDialog draft={draft} onClose={close} />}
    </>
  );
}

function NameDialog({ draft, onClose }: { draft: Draft; onClose: () => void }) {
  const form = useApiForm({
    values: { label: "" },
    submit: async (body) => {
      await draft.save();
      await answer(api.POST("/opinions/{id}/versions", { ...byId(draft.id), body }));
    },
    onDone: onClose,
  });
  return (
    <FormDialog
      title="Name this version"
      about="The text is kept as it stands."
      form={form}
      submit="Keep version"
      onClose={onClose}
    >
      <Field.Text name="label" label="Name" required="Give it a name." />
    </FormDialog>
  );
}

function RedraftDialog({ draft, onClose }: { draft: Draft; onClose: () => void }) {
  const form = useApiForm({
    values: { template_id: "" },
    submit: async ({ template_id }) => {
      await draft.save();
      const body = { template_id: template_id || null };
      await answer(api.POST("/opinions/{id}/drafts", { ...byId(draft.id), body }));
    },
    onDone: onClose,
  });
  return (
    <FormDialog
      title="Draft again?"
      about="A new draft, from the fields and findings as they now stand, replaces the text. The present text is kept as a version."
      form={form}
      submit="Draft again"
      onClose={onClose}
    >
      <TemplateField usual="The same as before" />
    </FormDialog>
  );
}
