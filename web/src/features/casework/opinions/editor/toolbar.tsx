import {
  Bold,
  ChevronDown,
  Gavel,
  Italic,
  List,
  MessageSquarePlus,
  Pencil,
  Plus,
  Quote,
  Redo2,
  Trash2,
  Undo2,
  Unlink,
} from "lucide-react";
import { useState, useSyncExternalStore } from "react";
import { toast } from "sonner";
import { Button, IconButton } from "@/components/button";
import { ConfirmDialog } from "@/components/form/form-dialog";
import { Menu, MenuItem } from "@/components/menu";
import { CiteDialog } from "../cite-dialog";
import type { Draft } from "../draft";
import type { Opinion } from "../queries";
import { SaveStatus } from "../saving";
import { SuggestDialog } from "../suggest-dialog";
import type { Editor, Passage } from "./editor";
import { SectionDialog } from "./section-dialog";

const FORMATS = [
  { name: "bold", label: "Bold", icon: <Bold /> },
  { name: "italic", label: "Italic", icon: <Italic /> },
  { name: "bullet", label: "Bullet", icon: <List /> },
  { name: "judgement", label: "Own judgement, which needs no citation", icon: <Gavel /> },
] as const;

interface Props {
  opinion: Opinion;
  draft: Draft;
  editor: Editor;
  editable: boolean;
}

/** Someone who may not edit the text can still suggest other words. */
export function Toolbar({ opinion, draft, editor, editable }: Props) {
  useSyncExternalStore(editor.subscribe, editor.state);
  const [dialog, setDialog] = useState<{ kind: "cite" | "suggest"; passage: Passage }>();
  const close = () => setDialog(undefined);
  const chosen = editor.passage();

  function open(kind: "cite" | "suggest") {
    const passage = editor.passage();
    if (passage) setDialog({ kind, passage });
    else toast.info("Select some words in a paragraph first.");
  }

  return (
    <>
      <div
        role="group"
        aria-label="Editing tools"
        className="flex min-h-11 flex-wrap items-center border-b px-1.5 py-1.5"
        // The text keeps its selection. React also sends the events of the menu's dialogs here.
        onMouseDown={(event) => {
          if (event.currentTarget.contains(event.target as Node)) event.preventDefault();
        }}
      >
        {editable && (
          <>
            <IconButton label="Undo" icon={<Undo2 />} onClick={() => editor.run("undo")} />
            <IconButton label="Redo" icon={<Redo2 />} onClick={() => editor.run("redo")} />
            {FORMATS.map(({ name, label, icon }) => (
              <IconButton
                key={name}
                label={label}
                icon={icon}
                aria-pressed={editor.isActive(name)}
                className="aria-pressed:bg-accent-soft aria-pressed:text-accent"
                onClick={() => editor.run(name)}
              />
            ))}
            <SectionMenu editor={editor} />
            <Button variant="ghost" size="small" icon={<Quote />} onClick={() => open("cite")}>
              Cite
            </Button>
          </>
        )}
        <Button variant="ghost" size="small" icon={<MessageSquarePlus />} onClick={() => open("suggest")}>
          Suggest
        </Button>
        {editable && (
          <IconButton
            label="Remove the citation"
            icon={<Unlink />}
            disabled={!chosen || !editor.isCited(chosen)}
            onClick={() => chosen && editor.cite(chosen)}
          />
        )}
        {editable && <SaveStatus draft={draft} />}
      </div>
      {dialog?.kind === "cite" && (
        <CiteDialog
          opinion={opinion}
          statement={dialog.passage.text}
          onCite={(key) => {
            editor.cite(dialog.passage, key);
            void draft.trySave();
          }}
          onClose={close}
        />
      )}
      {dialog?.kind === "suggest" && <SuggestDialog draft={draft} quote={dialog.passage.text.trim()} onClose={close} />}
    </>
  );
}

function SectionMenu({ editor }: { editor: Editor }) {
  const [dialog, setDialog] = useState<"add" | "change" | "remove">();
  const close = () => setDialog(undefined);
  const outline = editor.outline();
  const trigger = (
    <Button variant="ghost" size="small">
      Section <ChevronDown />
    </Button>
  );
  return (
    <>
      <Menu trigger={trigger}>
        <MenuItem icon={Plus} onSelect={() => setDialog("add")}>
          Add a section below
        </MenuItem>
        <MenuItem icon={Pencil} onSelect={() => setDialog("change")}>
          Rename, or change its kind
        </MenuItem>
        {editor.state().doc.childCount > 1 && (
          <MenuItem icon={Trash2} danger onSelect={() => setDialog("remove")}>
            Remove this section
          </MenuItem>
        )}
      </Menu>
      {dialog === "add" && <SectionDialog onSave={(added) => editor.addSection(added)} onClose={close} />}
      {dialog === "change" && (
        <SectionDialog outline={outline} onSave={(changed) => editor.changeSection(changed)} onClose={close} />
      )}
      {dialog === "remove" && (
        <ConfirmDialog
          title={`Remove “${outline.heading}”?`}
          about="Its paragraphs go with it. Undo brings them back."
          submit="Remove section"
          danger
          onConfirm={() => Promise.resolve().then(() => editor.removeSection())}
          onClose={close}
        />
      )}
    </>
  );
}
