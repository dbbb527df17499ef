import { useInfiniteQuery } from "@tanstack/react-query";
import { Table2 } from "lucide-react";
import { answer, api } from "@/api/client";
import { pagedQuery } from "@/api/paging";
import type { Schemas, Source } from "@/api/types";
import { PagedList } from "@/components/paged-list";
import { SearchBox, Toolbar } from "@/components/search-box";
import { Select } from "@/components/select";
import { Empty, Loaded } from "@/components/states";
import { count } from "@/lib/format";
import { useUrlState } from "@/lib/url-state";
import { historyKey, useSource } from "../source-queries";
import { KeyColumns } from "./key-columns";
import { useHoldings } from "./queries";
import { RowList, RowTable } from "./row-table";

const NO_ROWS = (
  <Empty icon={Table2} title="No rows were found">
    Rows come from a spreadsheet, a data file, a table or a list of names.
  </Empty>
);

export function Component() {
  const source = useSource();
  const holdings = useHoldings(source);
  if (!source.latest_revision_id) return NO_ROWS;
  return <Loaded query={holdings}>{(outline) => <Registers source={source} outline={outline} />}</Loaded>;
}

function Registers({ source, outline }: { source: Source; outline: Schemas["SourceOutline"] }) {
  const { registers, counts } = outline;
  const [q, setQ] = useUrlState("q");
  const [chosen, setChosen] = useUrlState("table");
  const isOneTable = registers[0]?.rows === counts.rows;
  const index = isOneTable ? 0 : registers.findIndex((_, at) => String(at) === chosen);
  const register = registers[index];
  const query = { q: q || undefined, register: register && index };
  const rows = useInfiniteQuery(
    pagedQuery([...historyKey(source.id), "rows", query], (cursor) =>
      answer(api.GET("/sources/{id}/rows", { params: { path: { id: source.id }, query: { ...query, cursor } } })),
    ),
  );
  const total = rows.data?.pages[0]?.total;
  const tables = registers.map(({ name, rows: size }, at) => ({
    value: String(at),
    label: `${name ?? `Table ${at + 1}`} (${count(size, "row")})`,
  }));
  return (
    <>
      {register && <KeyColumns source={source} register={register} sample={rows.data?.pages[0]?.items[0]} />}
      <Toolbar>
        <SearchBox label="Search rows" value={q} onChange={setQ} />
        {!isOneTable && tables.length > 0 && (
          <Select
            aria-label="Table"
            className="max-w-80"
            options={[{ value: "", label: "All tables and lists" }, ...tables]}
            value={register ? chosen : ""}
            onChange={({ target }) => setChosen(target.value)}
          />
        )}
        <p role="status" className="text-muted sm:ml-2">
          {total ? count(total, "row") + (q && " found") : ""}
        </p>
      </Toolbar>
      <PagedList query={rows} search={q} empty={NO_ROWS}>
        {(items) =>
          register ? <RowTable register={register} rows={items} /> : <RowList sourceId={source.id} rows={items} />
        }
      </PagedList>
    </>
  );
}
