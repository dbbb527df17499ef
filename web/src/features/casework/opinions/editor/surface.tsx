import { useEffect, useRef } from "react";
import type { Draft } from "../draft";
import { Editor } from "./editor";
import "prosemirror-view/style/prosemirror.css";
import "./text.css";

interface Props {
  draft: Draft;
  onReady: (editor: Editor | undefined) => void;
  onCitation: (key: string) => void;
}

/** Puts an editor on the page, and keeps it and the draft in step. */
export default function Surface({ draft, onReady, onCitation }: Props) {
  const place = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (!place.current) return;
    const editor = new Editor(place.current, draft.id, (sections) => draft.edit({ sections }));
    const follow = () => editor.show(draft.state().words.sections);
    const unsubscribe = draft.subscribe(follow);
    follow();
    onReady(editor);
    return () => {
      unsubscribe();
      onReady(undefined);
      editor.destroy();
    };
  }, [draft, onReady]);
  return (
    <div
      ref={place}
      onClick={({ target }) => {
        const key = (target as Element).closest<HTMLElement>("[data-citation]")?.dataset.citation;
        if (key && getSelection()?.isCollapsed) onCitation(key);
      }}
    />
  );
}
