import { History, SquarePen, X } from "lucide-react";
import { useEffect, useRef, useState, type KeyboardEvent, type MouseEvent } from "react";
import { IconButton } from "@/components/button";
import { cn } from "@/lib/cn";
import { Chat } from "./chat";
import { ConversationList } from "./conversation-list";

/** From this width the shell makes room for the panel. Below it, the panel lies over the screen. */
const BESIDE = "(width >= 80rem)";

/** Closing only hides it, so that an answer goes on arriving and what was typed stays. */
export default function Panel({ open, onClose }: { open: boolean; onClose: () => void }) {
  const panel = useRef<HTMLElement>(null);
  const [listing, setListing] = useState(false);
  // A conversation gets its id with its first answer, and must not start afresh then.
  const [chat, setChat] = useState<{ key: number; id?: string }>({ key: 0 });
  const switchTo = (id?: string) => setChat(({ key }) => ({ key: key + 1, id }));

  useEffect(() => {
    const opener = document.activeElement;
    if (open && opener instanceof HTMLElement) return () => opener.focus({ preventScroll: true });
  }, [open]);
  useEffect(() => {
    if (open && !listing) panel.current?.querySelector("textarea")?.focus();
  }, [open, listing, chat.key]);

  function show(id?: string) {
    if (!id || id !== chat.id) switchTo(id);
    setListing(false);
  }
  function closeOnEscape({ key, target, currentTarget }: KeyboardEvent) {
    // React passes a dialog's keys on to what opened it.
    if (key === "Escape" && currentTarget.contains(target as Node)) onClose();
  }
  function uncoverLinked({ target }: MouseEvent) {
    if ((target as Element).closest("a[href^='/']") && !matchMedia(BESIDE).matches) onClose();
  }

  return (
    <aside
      ref={panel}
      aria-label="Assistant"
      hidden={!open}
      className="fixed top-0 right-0 z-30 flex h-dvh w-full flex-col bg-surface shadow-xl sm:w-96 sm:border-l min-[80rem]:shadow-none"
      onKeyDown={closeOnEscape}
      onClick={uncoverLinked}
    >
      <div className="flex h-13 shrink-0 items-center gap-1 border-b pr-2 pl-4">
        <h2 className="flex-1 text-[0.9375rem] font-semibold">{listing ? "Your conversations" : "Assistant"}</h2>
        <IconButton label="New conversation" icon={<SquarePen />} onClick={() => show()} />
        <IconButton
          label="Your conversations"
          icon={<History />}
          aria-pressed={listing}
          className="aria-pressed:bg-hover aria-pressed:text-ink"
          onClick={() => setListing(!listing)}
        />
        <IconButton label="Close the assistant" icon={<X />} onClick={onClose} />
      </div>
      {listing && <ConversationList onOpen={show} onDeleted={(id) => id === chat.id && switchTo()} />}
      <div className={cn("min-h-0 flex-1 flex-col", listing ? "hidden" : "flex")}>
        <Chat key={chat.key} conversationId={chat.id} onBegun={(id) => setChat({ ...chat, id })} />
      </div>
    </aside>
  );
}
