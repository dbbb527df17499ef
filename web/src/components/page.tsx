import { ChevronRight } from "lucide-react";
import { useId, type ReactNode } from "react";
import { Link, NavLink } from "react-router";
import { cn } from "@/lib/cn";

const LONG_TITLE = 70;

export interface Crumb {
  label: string;
  to?: string;
}

interface PageProps {
  title: string;
  crumbs?: Crumb[];
  /** A line under the title. */
  about?: ReactNode;
  actions?: ReactNode;
  /** For a screen that puts a document beside something else. */
  wide?: boolean;
  children: ReactNode;
}

/** The frame of every screen inside the shell. */
export function Page({ title, crumbs, about, actions, wide, children }: PageProps) {
  return (
    <div
      className={cn("mx-auto flex w-full flex-col gap-6 px-4 py-5 sm:px-8 sm:py-7", wide ? "max-w-400" : "max-w-6xl")}
    >
      <title>{`${title} · LegalWatchDog`}</title>
      <header className="space-y-2">
        {crumbs && <Crumbs crumbs={crumbs} />}
        <div className="flex flex-wrap items-start justify-between gap-x-6 gap-y-3">
          <div className="min-w-0 flex-1 basis-80">
            <h1
              dir="auto"
              className={cn(
                "font-semibold tracking-tight",
                title.length > LONG_TITLE ? "py-1 text-lg" : "text-xl leading-8 sm:text-[1.375rem] sm:leading-9",
              )}
            >
              {title}
            </h1>
            {about && <div className="mt-1 flex flex-wrap items-center gap-x-3 gap-y-1.5 text-muted">{about}</div>}
          </div>
          {actions && <div className="flex flex-wrap items-center gap-2">{actions}</div>}
        </div>
      </header>
      {children}
    </div>
  );
}

function Crumbs({ crumbs }: { crumbs: Crumb[] }) {
  return (
    <nav aria-label="Breadcrumb">
      <ol className="flex flex-wrap items-center gap-1 text-[0.8125rem] text-muted">
        {crumbs.map(({ label, to }, index) => (
          <li key={index} className="flex min-w-0 items-center gap-1">
            {index > 0 && <ChevronRight className="size-3.5" />}
            {to ? (
              <Link to={to} className="truncate hover:text-ink hover:underline">
                {label}
              </Link>
            ) : (
              label
            )}
          </li>
        ))}
      </ol>
    </nav>
  );
}

interface SectionProps {
  title: string;
  about?: ReactNode;
  actions?: ReactNode;
  className?: string;
  children: ReactNode;
}

export function Section({ title, about, actions, className, children }: SectionProps) {
  const id = useId();
  return (
    <section aria-labelledby={id} className={cn("flex min-w-0 flex-col gap-3", className)}>
      <div className="flex min-h-8 flex-wrap items-center justify-between gap-x-4 gap-y-2">
        <div className="min-w-0">
          <h2 id={id} className="text-[0.9375rem] font-semibold">
            {title}
          </h2>
          {about && <p className="mt-0.5 text-muted">{about}</p>}
        </div>
        {actions && <div className="flex max-w-full flex-wrap items-center gap-2">{actions}</div>}
      </div>
      {children}
    </section>
  );
}

/** Links to the views of one record. Each has its own address. */
export function Tabs({ label, tabs }: { label: string; tabs: (Required<Crumb> | false)[] }) {
  return (
    <nav
      aria-label={label}
      className="flex gap-3 overflow-x-auto text-[0.8125rem] sm:gap-5 sm:text-sm shadow-[inset_0_-1px_var(--color-line)]"
    >
      {tabs
        .filter((tab) => tab !== false)
        .map((tab) => (
          <NavLink
            key={tab.to}
            to={tab.to}
            end
            className="border-b-2 border-transparent pt-1 pb-2.5 font-medium whitespace-nowrap text-muted -outline-offset-2 hover:text-ink aria-[current]:border-accent aria-[current]:text-ink"
          >
            {tab.label}
          </NavLink>
        ))}
    </nav>
  );
}
