import { useEffect, useState, type RefObject } from "react";

/** The page that lies a third of the way down the pane, once it has been scrolled. */
export function usePageInView(scroller: RefObject<HTMLElement | null>) {
  const [page, setPage] = useState<number>();
  useEffect(() => {
    const pane = scroller.current;
    if (!pane) return;
    const follow = () => {
      const line = pane.getBoundingClientRect().top + pane.clientHeight / 3;
      const parts = [...pane.querySelectorAll<HTMLElement>("[data-page]")];
      setPage(Number(parts.find((part) => part.getBoundingClientRect().bottom > line)?.dataset.page) || undefined);
    };
    pane.addEventListener("scroll", follow);
    return () => pane.removeEventListener("scroll", follow);
  }, [scroller]);
  return page;
}
