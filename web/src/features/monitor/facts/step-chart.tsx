import { scaleLinear } from "d3-scale";
import { formatDate, formatDateTime, formatNumber } from "@/lib/format";

export interface ChartStep {
  at: number;
  number: number;
  label: string;
}

const HEIGHT = 170;
const DAY_MS = 86_400_000;
/** The share of the width, in percent, that a value's label needs. */
const LABEL_ROOM = 16;

interface Props {
  name: string;
  unit: string;
  steps: ChartStep[];
  /** When the last value gave way to one that cannot be compared with it. */
  until?: number;
}

/** A value holds until it changes, so the line goes in steps. Percentages let it fit any width without scaling its text. */
export function StepChart({ name, unit, steps, until }: Props) {
  const times = steps.map(({ at }) => at);
  const numbers = steps.map(({ number }) => number);
  const [start, newest] = [Math.min(...times), Math.max(...times)];
  // The scale ends soon after the last change, so that a long quiet spell does not squeeze the history.
  const end = newest + Math.max((newest - start) / 3, 1);
  const x = scaleLinear([start, end], [1, 100]);
  const y = scaleLinear([Math.min(0, ...numbers), Math.max(0, ...numbers) || 1], [HEIGHT - 8, 24]).nice(4);
  const formatMoment = end - start < 3 * DAY_MS ? formatDateTime : formatDate;
  const ticks = y.ticks(4);
  const gutter = Math.max(...ticks.map((tick) => formatNumber(tick).length)) * 7 + 10;

  return (
    <figure style={{ paddingLeft: gutter }} className="text-xs text-muted">
      <svg
        role="img"
        aria-label={`${name} over time: ${steps.map(({ label }) => label).join(", then ")}`}
        height={HEIGHT}
        className="w-full overflow-visible"
      >
        {ticks.map((tick) => (
          <g key={tick} transform={`translate(0 ${y(tick)})`}>
            <line x2="100%" className="stroke-line" />
            <text x={-8} dy="0.35em" textAnchor="end" className="fill-muted tabular-nums">
              {formatNumber(tick)}
            </text>
          </g>
        ))}
        {steps.map(({ at, number, label }, index) => {
          const next = steps[index + 1];
          const [left, right, top] = [x(at), x(next?.at ?? end), y(number)];
          return (
            <g key={index} className="stroke-accent" strokeWidth={2} strokeLinecap="round">
              <title>{`${label} from ${formatDateTime(at)}`}</title>
              <rect
                x={`${left}%`}
                width={`${right - left}%`}
                y={Math.min(top, y(0))}
                height={Math.abs(y(0) - top)}
                className="fill-accent/8 stroke-none"
              />
              <line x1={`${left}%`} x2={`${right}%`} y1={top} y2={top} />
              {next && <line x1={`${right}%`} x2={`${right}%`} y1={top} y2={y(next.number)} />}
              <circle cx={`${left}%`} cy={top} r={3.5} className="fill-accent" />
              {(!next || right - left >= LABEL_ROOM) && (
                <text x={`${left}%`} dx={6} y={top - 8} className="fill-ink stroke-none font-semibold">
                  {label}
                </text>
              )}
            </g>
          );
        })}
      </svg>
      <figcaption className="flex justify-between">
        <span>{(steps.length > 1 || until) && formatMoment(start)}</span>
        {unit && <span>In {unit}</span>}
        <span>{until ? `Until ${formatMoment(until)}` : `Since ${formatMoment(newest)}`}</span>
      </figcaption>
    </figure>
  );
}
