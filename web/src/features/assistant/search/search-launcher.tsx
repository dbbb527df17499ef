import { Search } from "lucide-react";
import { lazy, Suspense, useState } from "react";
import { Launcher } from "@/components/launcher";

const SearchDialog = lazy(() => import("./search-dialog"));

/** The sidebar's search box, which Ctrl-K or Cmd-K also opens. */
export function SearchLauncher() {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Launcher letter="K" onLaunch={() => setOpen(true)}>
        <Search />
        Search
      </Launcher>
      <Suspense>{open && <SearchDialog onClose={() => setOpen(false)} />}</Suspense>
    </>
  );
}
