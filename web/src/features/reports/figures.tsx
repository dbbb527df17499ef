import type { ReactNode } from "react";
import { Card } from "@/components/card";
import { cn } from "@/lib/cn";
import { formatNumber } from "@/lib/format";

/** The few numbers that a report leads with, by their names. */
export function Headlines({ figures }: { figures: Record<string, string | number> }) {
  return (
    <dl className="grid grid-cols-2 gap-3 md:auto-cols-fr md:grid-flow-col md:grid-cols-none">
      {Object.entries(figures).map(([name, value]) => (
        <Card key={name} className="px-4 py-3 max-md:odd:last:col-span-2">
          <dt className="text-[0.8125rem] text-muted">{name}</dt>
          <dd className="mt-0.5 text-xl font-semibold tracking-tight tabular-nums">
            {typeof value === "number" ? formatNumber(value) : value}
          </dd>
        </Card>
      ))}
    </dl>
  );
}

const FIGURE = "pl-0 text-right tabular-nums";

/** Rows that each start with a name and go on with figures. */
export function FigureTable({ label, columns, rows }: { label: string; columns: string[]; rows: ReactNode[][] }) {
  return (
    <table aria-label={label} className="data-table">
      <thead>
        <tr>
          {columns.map((column, index) => (
            <th key={column} scope="col" className={cn(index > 0 && FIGURE)}>
              {column}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(([name, ...figures], row) => (
          <tr key={row}>
            <th scope="row" className="font-normal wrap-anywhere">
              {name}
            </th>
            {figures.map((figure, index) => (
              <td key={index} className={FIGURE}>
                {figure}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
