import { Pencil, TextSearch, Undo2 } from "lucide-react";
import { useState } from "react";
import { answer, api } from "@/api/client";
import type { Schemas } from "@/api/types";
import { Badge, type BadgeProps } from "@/components/badge";
import { Button, IconButton } from "@/components/button";
import { Rows } from "@/components/card";
import { ConfirmDialog } from "@/components/form/form-dialog";
import { Notice } from "@/components/notice";
import { Empty } from "@/components/states";
import { useCan } from "@/features/accounts";
import { cn } from "@/lib/cn";
import { FilingDialog } from "../filing-dialog";
import { isUnderWay, type Anchor, type DocumentField, type MatterDocument } from "../queries";
import { CorrectionDialog } from "./correction-dialog";

/** The other flags are told by the value and the line under it. */
const FLAGS: Partial<Record<Schemas["FieldFlag"], BadgeProps>> = {
  low_confidence: { tone: "warn", children: "Check this" },
  conflicting: { tone: "warn", children: "Another value appears too" },
  recognised: { children: "From a scan" },
  corrected_earlier: { tone: "warn", children: "Corrected in an earlier version" },
  evidence_moved: { tone: "warn", children: "Evidence may have moved" },
};

/** In words, as the figure is a grade and not a probability. */
const confidenceOf = (grade: number) => `${grade >= 0.8 ? "High" : grade >= 0.65 ? "Medium" : "Low"} confidence`;

export interface ListProps {
  document: MatterDocument;
  /** The id of the item whose highlight is the active one. */
  shown?: string;
  onShow: (id: string, anchor: Anchor) => void;
}

export function FieldList({ read, ...list }: ListProps & { read: Schemas["DocumentFields"] }) {
  const unread = read.fallback_reason && (
    <Notice tone="warn" title="Not read in full by your model">
      {read.fallback_reason}
    </Notice>
  );
  if (read.fields.length === 0)
    return (
      <>
        {unread}
        <NoFields document={list.document} />
      </>
    );
  return (
    <>
      {unread}
      <Rows label="Fields">
        {read.fields.map((field) => (
          <Row key={field.key} field={field} {...list} />
        ))}
      </Rows>
      <p className="text-[0.8125rem] text-muted">
        Read by {read.extractor === "built-in" ? "the built-in reader" : read.extractor}. Check what you rely on against
        the document.
      </p>
    </>
  );
}

function NoFields({ document }: { document: MatterDocument }) {
  const canEdit = useCan("documents:write");
  const [filing, setFiling] = useState(false);
  if (isUnderWay(document) || !document.format) {
    return (
      <Empty icon={TextSearch} title="No fields yet">
        They appear once the document has been read.
      </Empty>
    );
  }
  const action = canEdit && <Button onClick={() => setFiling(true)}>Choose its type</Button>;
  return (
    <>
      <Empty icon={TextSearch} title="No fields" action={action}>
        {document.type_name
          ? `The type “${document.type_name}” has none.`
          : "Its type was not recognised, and the type decides which fields are read."}
      </Empty>
      {filing && <FilingDialog document={document} onClose={() => setFiling(false)} />}
    </>
  );
}

function Row({ field, document: { id }, shown, onShow }: ListProps & { field: DocumentField }) {
  const { key, name, value, confidence, anchor, flags, read_value, corrected_by } = field;
  const canEdit = useCan("documents:write");
  const [dialog, setDialog] = useState<"correct" | "withdraw">();
  const close = () => setDialog(undefined);
  const notes = [
    corrected_by ? `Corrected by ${corrected_by}` : value && typeof confidence === "number" && confidenceOf(confidence),
    read_value && `read as “${read_value}”`,
    anchor?.page && `page ${anchor.page}`,
  ];
  const words = (
    <>
      <span className="block text-[0.8125rem] text-muted">{name}</span>{" "}
      <span dir="auto" className={cn("block", value ? "font-medium" : "text-muted italic")}>
        {value ?? (corrected_by ? "None given" : "Not found")}
      </span>
    </>
  );
  return (
    <li className={cn("flex gap-1", shown === key && "bg-accent-soft shadow-[inset_3px_0_var(--color-accent)]")}>
      <div className="min-w-0 flex-1">
        {anchor ? (
          <button
            type="button"
            aria-current={shown === key}
            className="stretched w-full text-left"
            onClick={() => onShow(key, anchor)}
          >
            {words}
          </button>
        ) : (
          words
        )}
        <div className="mt-1 flex flex-wrap items-center gap-x-2 gap-y-1 text-xs text-muted empty:hidden">
          {notes.filter(Boolean).join(" · ") || null}
          {flags.map((flag) => FLAGS[flag] && <Badge key={flag} {...FLAGS[flag]} />)}
        </div>
      </div>
      {canEdit && (
        <div className="relative -mr-2 flex flex-col self-start">
          <IconButton label={`Correct ${name}`} icon={<Pencil />} onClick={() => setDialog("correct")} />
          {corrected_by && (
            <IconButton
              label={`Withdraw the correction of ${name}`}
              icon={<Undo2 />}
              onClick={() => setDialog("withdraw")}
            />
          )}
        </div>
      )}
      {dialog === "correct" && <CorrectionDialog id={id} fields={[field]} onClose={close} />}
      {dialog === "withdraw" && (
        <ConfirmDialog
          title={`Withdraw the correction of “${name}”?`}
          about={
            read_value
              ? `It goes back to what was read: “${read_value}”.`
              : "Nothing was read for it, so it will be empty."
          }
          submit="Withdraw correction"
          onConfirm={() => answer(api.DELETE("/documents/{id}/fields/{key}", { params: { path: { id, key } } }))}
          onClose={close}
        />
      )}
    </li>
  );
}
