import { Search } from "lucide-react";
import { lazy, Suspense, useEffect, useState } from "react";

const SearchDialog = lazy(() => import("./search-dialog"));

const SHORTCUT = /Mac|iPhone|iPad/.test(navigator.userAgent) ? "⌘K" : "Ctrl K";

/** The sidebar's search box, which Ctrl-K or Cmd-K also opens. */
export function SearchLauncher() {
  const [open, setOpen] = useState(false);
  useEffect(() => {
    function listen(event: KeyboardEvent) {
      if (!(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "k") return;
      event.preventDefault();
      // Following a result would throw away what is typed in another dialog.
      if (!document.querySelector("[role=dialog]")) setOpen(true);
    }
    addEventListener("keydown", listen);
    return () => removeEventListener("keydown", listen);
  }, []);
  return (
    <>
      <button
        type="button"
        aria-keyshortcuts="Control+K Meta+K"
        className="flex h-10 items-center gap-2.5 rounded-md border bg-surface px-2.25 text-muted hover:border-edge hover:text-ink md:h-8"
        onClick={() => setOpen(true)}
      >
        <Search />
        Search
        <kbd aria-hidden className="ml-auto hidden font-sans text-xs md:block">
          {SHORTCUT}
        </kbd>
      </button>
      <Suspense>{open && <SearchDialog onClose={() => setOpen(false)} />}</Suspense>
    </>
  );
}
