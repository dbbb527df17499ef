import { useEffect, useEffectEvent, type ComponentProps } from "react";

const MODIFIER = /Mac|iPhone|iPad/.test(navigator.userAgent) ? "⌘" : "Ctrl ";

interface Props extends ComponentProps<"button"> {
  /** A capital letter. */
  letter: string;
  onLaunch: () => void;
}

/** A button in the sidebar, which Ctrl or Cmd with a letter also presses. */
export function Launcher({ letter, onLaunch, children, ...button }: Props) {
  const listen = useEffectEvent((event: KeyboardEvent) => {
    if (!(event.ctrlKey || event.metaKey) || event.shiftKey || event.key.toUpperCase() !== letter) return;
    event.preventDefault();
    // Following a link from there would throw away what is typed in a dialog.
    if (!document.querySelector("[role=dialog]")) onLaunch();
  });
  useEffect(() => {
    const listener = (event: KeyboardEvent) => listen(event);
    addEventListener("keydown", listener);
    return () => removeEventListener("keydown", listener);
  }, []);
  return (
    <button
      type="button"
      aria-keyshortcuts={`Control+${letter} Meta+${letter}`}
      className="flex h-10 shrink-0 items-center gap-2.5 rounded-md border bg-surface px-2.25 text-muted hover:border-edge hover:text-ink md:h-8"
      onClick={onLaunch}
      {...button}
    >
      {children}
      <kbd aria-hidden className="ml-auto hidden font-sans text-xs md:block">
        {MODIFIER + letter}
      </kbd>
    </button>
  );
}
