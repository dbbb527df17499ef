import { scaleLinear } from "d3-scale";
import { Card } from "@/components/card";
import { Disclosure } from "@/components/disclosure";
import { cn } from "@/lib/cn";
import { formatNumber } from "@/lib/format";
import { FigureTable } from "./figures";
import type { Step } from "./labels";

export interface Series {
  name: string;
  /** One for each step. */
  values: number[];
  /** The values in words, where a bare number would not do. */
  texts?: string[];
}

const HEIGHT = 180;
const TOP = 10;
const FLOOR = HEIGHT - 24;
/** As many as fit on a phone. */
const MOST_LABELS = 4;
/** The second is hollow, so that colour is not the only signal. */
const LOOKS = ["fill-accent", "fill-accent-soft stroke-accent"];
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

interface Props {
  name: string;
  steps: Step[];
  series: [Series] | [Series, Series];
  /** The axis may have fractions. */
  fractions?: boolean;
}

/** Columns over time, with the same figures as a table. Percentages let it fit any width without scaling its text. */
export function ColumnChart({ name, steps, series, fractions }: Props) {
  const highest = Math.max(...series.flatMap(({ values }) => values));
  const y = scaleLinear([0, Math.max(highest, fractions ? 0.1 : 1)], [FLOOR, TOP]).nice(4);
  const ticks = y.ticks(4).filter((tick) => fractions || Number.isInteger(tick));
  const width = 100 / steps.length;
  const bar = (width * 0.7) / series.length;
  const labelEvery = Math.ceil(steps.length / MOST_LABELS);
  const textsAt = (step: number) => series.map(({ values, texts }) => texts?.[step] ?? formatNumber(values[step] ?? 0));
  const describe = (step: number) => textsAt(step).map((text, index) => `${series[index]?.name}: ${text}`);

  return (
    <Card className="space-y-2 p-4">
      <div className="pr-2 pl-9 text-xs">
        <svg
          role="img"
          aria-label={`${name}. The figures follow as a table.`}
          height={HEIGHT}
          className="w-full overflow-visible"
        >
          {ticks.map((tick) => (
            <g key={tick} transform={`translate(0 ${y(tick)})`}>
              <line x2="100%" className={tick === 0 ? "stroke-edge" : "stroke-line"} />
              <text x={-8} dy="0.35em" textAnchor="end" className="fill-muted tabular-nums">
                {compact.format(tick)}
              </text>
            </g>
          ))}
          {steps.map((step, at) => (
            <g key={at} className="group">
              <title>{[step.name, ...describe(at)].join("\n")}</title>
              <rect
                x={`${at * width}%`}
                width={`${width}%`}
                y={TOP}
                height={FLOOR - TOP}
                className="fill-ink/0 group-hover:fill-ink/5"
              />
              {series.map(({ values }, index) => {
                const value = values[at] ?? 0;
                const height = value > 0 ? Math.max(FLOOR - y(value), 2) : 0;
                const x = `${(at + 0.15) * width + index * bar}%`;
                return (
                  <rect
                    key={index}
                    x={x}
                    width={`${bar}%`}
                    y={FLOOR - height}
                    height={height}
                    rx={1.5}
                    className={LOOKS[index]}
                  />
                );
              })}
              {(steps.length - 1 - at) % labelEvery === 0 && (
                <text x={`${(at + 0.5) * width}%`} y={HEIGHT - 6} textAnchor="middle" className="fill-muted">
                  {step.short}
                </text>
              )}
            </g>
          ))}
        </svg>
      </div>
      <ul aria-hidden className="flex flex-wrap justify-center gap-x-4 text-xs text-muted">
        {series.map(({ name }, index) => (
          <li key={name} className="flex items-center gap-1.5">
            <svg className="size-3">
              <rect x={1} y={1} width={10} height={10} rx={1.5} className={LOOKS[index]} />
            </svg>
            {name}
          </li>
        ))}
      </ul>
      <Disclosure title="Show the figures">
        <FigureTable
          label={name}
          columns={["When", ...series.map(({ name }) => name)]}
          rows={steps.map((step, at) => [step.name, ...textsAt(at)]).toReversed()}
        />
      </Disclosure>
    </Card>
  );
}

/** The shape of a series, small enough for a row. Rows that share `highest` can be compared. */
export function Sparkline({ values, highest, className }: { values: number[]; highest: number; className?: string }) {
  return (
    <span aria-hidden className={cn("flex h-6 items-end gap-px border-b", className)}>
      {values.map((value, at) => (
        <span
          key={at}
          className="flex-1 bg-accent"
          style={{ height: value && `max(2px, ${(value / highest) * 100}%)` }}
        />
      ))}
    </span>
  );
}
