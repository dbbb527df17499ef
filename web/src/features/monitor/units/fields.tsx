import { Fragment } from "react";

/** A row's cells, one a line. Unlike in `Details`, the names come from outside: they can be long, and can repeat. */
export function Fields({ cells }: { cells: { header?: string | null; text: string }[] }) {
  return (
    <div className="@container">
      <dl className="gap-x-5 gap-y-1.5 wrap-anywhere @md:grid @md:grid-cols-[fit-content(35%)_minmax(0,1fr)]">
        {cells.map(({ header, text }, index) => (
          <Fragment key={index}>
            <dt className="text-muted @max-md:text-xs @max-md:not-first:mt-2">{header}</dt>
            <dd dir="auto">{text}</dd>
          </Fragment>
        ))}
      </dl>
    </div>
  );
}
