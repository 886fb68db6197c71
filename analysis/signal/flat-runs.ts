import type { Series } from '../../core/run/recording.js';
import { quantile, type Span } from './series.js';

export interface FlatRun extends Span {
  readonly value: number;
  readonly samples: number;
}

/** A channel's habit is judged from its first so many runs. */
const HABIT_RUNS = 20_000;

/** Gives how many lengths it found room for. */
function fillRunLengths(lengths: Float64Array, values: Float64Array): number {
  let count = 0;
  for (let first = 0, i = 1; i <= values.length && count < lengths.length; i++) {
    if (i < values.length && values[i] === values[first]) continue;
    lengths[count++] = i - first;
    first = i;
  }
  return count;
}

/** Where the next run of at least `samples` equal values begins; the length when there is none. */
function nextRun(values: Float64Array, start: number, samples: number): number {
  for (let first = start, i = start; i < values.length; i++) {
    if (values[i] !== values[first]) first = i;
    if (i - first + 1 >= samples) return first;
  }
  return values.length;
}

/** Runs of one repeated value, longer than the channel's habit: a slow sensor logged fast repeats every value. */
export function flatRuns({ time, values }: Series, shortest: number): FlatRun[] {
  const runs: FlatRun[] = [];
  if (nextRun(values, 0, shortest) === values.length) return runs;
  const lengths = new Float64Array(HABIT_RUNS);
  const fewest = Math.ceil(shortest * quantile(lengths.subarray(0, fillRunLengths(lengths, values)), 0.9));
  for (let first = nextRun(values, 0, fewest); first < values.length; ) {
    let end = first + fewest;
    while (end < values.length && values[end] === values[first]) end++;
    runs.push({ from: time[first], to: time[end - 1], value: values[first], samples: end - first });
    first = nextRun(values, end, fewest);
  }
  return runs;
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
