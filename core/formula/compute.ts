// A formula over channels that each have their own times.
import { type Series, sameTimes } from '../run/recording.js';
import { evaluate } from './evaluate.js';
import type { Expression } from './expression.js';
import { GAP_PERIODS, usualInterval } from './filters.js';

export interface Input {
  readonly series: Series;
  /** A command keeps its value until its next sample, however long that takes. */
  readonly held?: boolean;
  /** Where it has no value, in order. Absent: in each interval five times as long as its usual one. */
  readonly gaps?: readonly { readonly from: number; readonly to: number }[];
}

/** Of inputs whose intervals are within this factor, the first that the formula names gives the times, whatever their jitter. */
const SAME_RATE = 1.1;

export interface Aligned {
  readonly time: Float64Array;
  readonly columns: ReadonlyMap<string, Float64Array>;
}

function longIntervals(time: Float64Array): NonNullable<Input['gaps']> {
  const longest = GAP_PERIODS * usualInterval(time);
  const gaps = [];
  for (let i = 1; i < time.length; i++)
    if (time[i] - time[i - 1] > longest) gaps.push({ from: time[i - 1], to: time[i] });
  return gaps;
}

/** NaN where it has no value. It reaches one interval beyond its ends. */
function sampledAt(at: Float64Array, input: Input): Float64Array {
  const { time, values } = input.series;
  if (sameTimes(at, time)) return values;
  const { held, gaps = held ? [] : longIntervals(time) } = input;
  const reach = usualInterval(time);
  const out = new Float64Array(at.length);
  for (let k = 0, i = 0, gap = 0; k < at.length; k++) {
    const t = at[k];
    while (i < time.length - 1 && time[i + 1] <= t) i++;
    while (gap < gaps.length && gaps[gap].to <= t) gap++;
    if (t < time[0] - reach || (gap < gaps.length && gaps[gap].from < t)) out[k] = Number.NaN;
    else if (held || t <= time[i]) out[k] = values[i];
    else if (i === time.length - 1) out[k] = t > time[i] + reach ? Number.NaN : values[i];
    else out[k] = values[i] + ((values[i + 1] - values[i]) * (t - time[i])) / (time[i + 1] - time[i]);
  }
  return out;
}

/** On the times of the fastest input. Commands alone are taken at every time that any of them has. */
export function align(inputs: ReadonlyMap<string, Input>): Aligned {
  const all = [...inputs.values()];
  const paced = all
    .filter(({ held }) => !held)
    .map(({ series: { time } }) => ({ time, interval: usualInterval(time) || Infinity }));
  const shortest = Math.min(...paced.map(({ interval }) => interval));
  const fastest = paced.find(({ interval }) => interval <= SAME_RATE * shortest);
  const shared = all.every(({ series }) => sameTimes(series.time, all[0].series.time));
  const time =
    fastest?.time ??
    (shared ? all[0].series.time : Float64Array.from(new Set(all.flatMap(({ series }) => [...series.time]))).sort());
  return { time, columns: new Map([...inputs].map(([name, input]) => [name, sampledAt(time, input)])) };
}

/** One value for each time; not finite where it has none. */
export function valuesOf(
  expression: Expression,
  { time, columns }: Aligned,
  figureOf: (name: string) => number,
): Float64Array {
  const column = evaluate(expression, time, (leaf) =>
    'figure' in leaf ? figureOf(leaf.figure) : ('channel' in leaf && columns.get(leaf.channel)) || Number.NaN,
  );
  return typeof column === 'number' ? new Float64Array(time.length).fill(column) : column;
}

/** Leaves out the samples that have no value, as after a division by zero. `like` says which, for a second column. */
export function whereKnown(series: Series, like = series.values): Series {
  let known = 0;
  for (let i = 0; i < like.length; i++) if (Number.isFinite(like[i])) known++;
  if (known === like.length) return series;
  const isKnown = (_: number, i: number) => Number.isFinite(like[i]);
  return { time: series.time.filter(isKnown), values: series.values.filter(isKnown) };
}
