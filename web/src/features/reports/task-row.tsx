import type { ReactNode } from "react";
import { Link } from "react-router";

interface Props {
  to: string;
  title: string;
  /** The parts of the second line. */
  about: (string | null | undefined | false)[];
  /** A badge or a time. */
  children?: ReactNode;
  onOpen?: () => void;
}

/** Something to attend to, as a row that leads to it. */
export function TaskRow({ to, title, about, children, onOpen }: Props) {
  return (
    <li className="flex items-start justify-between gap-3">
      <div className="min-w-0">
        <Link to={to} dir="auto" className="stretched line-clamp-2 font-medium" onClick={onOpen}>
          {title}
        </Link>
        <p className="line-clamp-2 text-[0.8125rem] text-muted">{about.filter(Boolean).join(" · ")}</p>
      </div>
      <div className="shrink-0 text-[0.8125rem] text-muted">{children}</div>
    </li>
  );
}
