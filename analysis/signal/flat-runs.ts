import type { Series } from '../../core/recording.js';
import { scatter, smallestStep } from './noise.js';
import { extremes, quantile, type Span } from './series.js';

export interface FlatRun extends Span {
  readonly value: number;
  readonly samples: number;
}

/** Whether noise makes a live sensor's value change from one sample to the next. */
export function isLively(series: Series): boolean {
  const { min, max } = extremes(series.values);
  return scatter(series) >= Math.max(0.9 * smallestStep(series.values), 1e-4 * (max - min));
}

/** Runs of one repeated value, longer than the channel's habit: a slow sensor logged fast repeats every value. */
export function flatRuns({ time, values }: Series, shortest: number): FlatRun[] {
  const runs: FlatRun[] = [];
  const lengths: number[] = [];
  for (let first = 0, i = 1; i <= values.length; i++) {
    if (values[i] === values[first]) continue;
    if (lengths.length < 20_000) lengths.push(i - first);
    if (i - first >= shortest)
      runs.push({ from: time[first], to: time[i - 1], value: values[first], samples: i - first });
    first = i;
  }
  const usual = quantile(lengths, 0.9);
  return runs.filter(({ samples }) => samples >= shortest * usual);
}

/** Where the values are at or beyond a limit. */
export function spansBeyond({ time, values }: Series, low: number, high: number): Span[] {
  const spans: Span[] = [];
  for (let i = 0; i < values.length; i++) {
    if (values[i] > low && values[i] < high) continue;
    const from = time[i];
    while (values[i + 1] <= low || values[i + 1] >= high) i++;
    spans.push({ from, to: time[i] });
  }
  return spans;
}
