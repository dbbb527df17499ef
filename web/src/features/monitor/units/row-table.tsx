import { KeyRound } from "lucide-react";
import { useState } from "react";
import { Link } from "react-router";
import type { Schemas } from "@/api/types";
import { Card, Rows } from "@/components/card";
import { Dialog } from "@/components/dialog";
import { cn } from "@/lib/cn";
import { Fields } from "./fields";
import { provisionLink } from "./links";

type Row = Schemas["RegisterRow"];

const LONG_CELL = 28;

/** One register's rows. Long cells are cut short, and a row's name opens all of it. */
export function RowTable({ register, rows }: { register: Schemas["RegisterSummary"]; rows: Row[] }) {
  const [opened, setOpened] = useState<Row>();
  const cellOf = (row: Row, column: string) => row.cells.find(({ header }) => header === column)?.text;
  const naming = register.columns.find((column) => rows.every((row) => cellOf(row, column) === row.title));
  const isKey = (column?: string) => register.key_columns.some((key) => key === column);
  const others = register.columns
    .filter((column) => column !== naming && rows.some((row) => cellOf(row, column)))
    .sort((a, b) => Number(isKey(b)) - Number(isKey(a)));
  const header = (column?: string) => (
    <th key={column} scope="col" className="whitespace-nowrap">
      {column ?? "Row"}
      {isKey(column) && <KeyRound role="img" aria-label="identifies the row" className="ml-1.5 inline size-3.5" />}
    </th>
  );
  return (
    <Card>
      <div role="region" aria-label="Rows" tabIndex={0} className="overflow-x-auto -outline-offset-2">
        <table className="data-table">
          <thead>
            <tr>
              {header(naming)}
              {others.map(header)}
            </tr>
          </thead>
          <tbody>
            {rows.map((row, index) => (
              <tr key={index}>
                <th scope="row">
                  <button
                    type="button"
                    dir="auto"
                    className="link w-max max-w-44 text-left font-medium sm:max-w-72"
                    onClick={() => setOpened(row)}
                  >
                    <span className="line-clamp-2">{row.title}</span>
                  </button>
                </th>
                {others.map((column) => {
                  const text = cellOf(row, column) ?? "";
                  return (
                    <td key={column} dir="auto">
                      <span className={cn(text.length > LONG_CELL ? "line-clamp-2 min-w-64" : "whitespace-nowrap")}>
                        {text}
                      </span>
                    </td>
                  );
                })}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {opened && (
        <Dialog title={opened.title} wide onClose={() => setOpened(undefined)}>
          <Fields cells={opened.cells} />
        </Dialog>
      )}
    </Card>
  );
}

/** Rows that share no columns: names in a provision, or those of several tables. */
export function RowList({ sourceId, rows }: { sourceId: string; rows: Row[] }) {
  return (
    <Rows label="Rows">
      {rows.map(({ title, text, citation }, index) => (
        <li key={index} className="gap-x-6 sm:flex">
          <div dir="auto" className="min-w-0 flex-1">
            <p className="font-medium">{title}</p>
            {text !== title && <p className="mt-0.5 text-muted">{text}</p>}
          </div>
          {citation && (
            <Link to={provisionLink(sourceId, citation)} className="link h-fit text-[0.8125rem] leading-5">
              {/^\d/.test(citation) ? `Provision ${citation}` : citation}
            </Link>
          )}
        </li>
      ))}
    </Rows>
  );
}
