// Exact zeros that a signal jumps into: a loose wire, a lost message, or a real standstill.
import type { Series } from '../../core/run/recording.js';
import type { Noise } from '../signal/noise.js';
import type { Span } from '../signal/series.js';
import { type Run, smallestOutlier } from './wild.js';

export interface ZeroRun extends Run {
  /** Whether the signal gets there, and away again, in one step that its course does not explain. */
  readonly jumpsIn: boolean;
  readonly jumpsOut: boolean;
}

/** Zeros that last fewer periods than this are false whatever the quantity. */
const BRIEF = 6.5;
/** A speed has run down when it is below this share of what it was. A one-pulse tachometer gives up at a third. */
export const RUN_DOWN = 0.35;

export function zeroRuns({ values }: Series, noise: Noise): ZeroRun[] {
  const abrupt = (edge: number, outward: number): boolean => {
    let next = edge + outward;
    while (values[next] === 0 && Math.abs(next - edge) < 8) next += outward;
    const step = Math.abs((values[next] || values[edge]) - values[edge]) / Math.abs(next - edge);
    return Math.abs(values[edge]) > Math.max(smallestOutlier(noise, 0), 3 * step);
  };
  const runs: ZeroRun[] = [];
  for (let i = values.indexOf(0); i >= 0; i = values.indexOf(0, i)) {
    const first = i;
    while (values[i] === 0) i++;
    const [jumpsIn, jumpsOut] = [abrupt(first - 1, -1), abrupt(i, 1)];
    if (jumpsIn || jumpsOut) runs.push({ first, end: i, jumpsIn, jumpsOut });
  }
  return runs;
}

/** Whether the speed at a sample is a small share of what it reaches, going one way until it reads zero. */
function isLow(values: Float64Array, edge: number, way: 1 | -1): boolean {
  const high = Math.abs(values[edge]) / RUN_DOWN;
  for (let i = edge; values[i]; i += way) if (Math.abs(values[i]) > high) return true;
  return false;
}

/** The zeros that the signal jumps into and out of, where it cannot have been zero. */
export function falseZeros(
  series: Series,
  noise: Noise,
  { period, isSpeed, cannotBeZero }: { period: number; isSpeed: boolean; cannotBeZero: (span: Span) => boolean },
): Run[] {
  const { time, values } = series;
  return zeroRuns(series, noise).filter(({ first, end, jumpsIn, jumpsOut }) => {
    if (!jumpsIn || !jumpsOut || values[first - 1] * values[end] < 0) return false;
    const span = { from: time[first - 1], to: time[end] };
    if (span.to - span.from < BRIEF * period) return true;
    return isSpeed ? !isLow(values, first - 1, -1) && !isLow(values, end, 1) : cannotBeZero(span);
  });
}
