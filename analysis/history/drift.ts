import { type Change, DRIFT_SIGNIFICANCE, type Drift, MIN_DRIFT_RUNS } from '../../core/history/trend.js';
import { mean } from '../signal/series.js';

const DAY_MS = 86_400_000;
const HORIZON_DAYS = 36_525;
/** One odd run is no new level. */
const MIN_LEVEL_RUNS = 2;

export interface DriftPoint {
  readonly run: string;
  readonly atMs: number;
  readonly value: number;
  /** Expanded, of one event: the scatter between runs is found here. */
  readonly uncertainty: number | null;
}

type Limits = { readonly min: number | null; readonly max: number | null };

/** The chance that Student's t exceeds |t| either way (Abramowitz and Stegun 26.7.3 and 26.7.4). */
export function studentTail(t: number, freedom: number): number {
  const theta = Math.atan(Math.abs(t) / Math.sqrt(freedom));
  const cos = Math.cos(theta);
  const odd = freedom % 2 === 1;
  let sum = 0;
  for (let power = odd ? 1 : 0, term = odd ? cos : 1; power <= freedom - 2; power += 2) {
    sum += term;
    term *= (cos * cos * (power + 1)) / (power + 2);
  }
  return Math.max(0, 1 - (odd ? (2 / Math.PI) * (theta + Math.sin(theta) * sum) : Math.sin(theta) * sum));
}

const dot = (a: readonly number[], b: readonly number[]): number => a.reduce((sum, x, i) => sum + x * b[i], 0);

/** Of the splits into two levels, the one that explains most of the squares about the mean. */
function bestStep(days: readonly number[], deviations: readonly number[]) {
  const n = days.length;
  let best = { at: 0, explained: 0, size: 0, level: 0 };
  let [before, tried] = [0, 0];
  for (let at = 1; at <= n - MIN_LEVEL_RUNS; at++) {
    before += deviations[at - 1];
    if (at < MIN_LEVEL_RUNS || days[at] === days[at - 1]) continue;
    tried++;
    const level = -before / (n - at);
    const size = level - before / at;
    const explained = (size ** 2 * at * (n - at)) / n;
    if (explained > best.explained) best = { at, explained, size, level };
  }
  return { ...best, tried };
}

/** As between any two runs: the two uncertainties add in quadrature. */
function uncertaintyOfChange(points: readonly DriftPoint[], at: number): number | null {
  const known = points.flatMap(({ uncertainty }) => uncertainty ?? []);
  return known.length < points.length ? null : Math.hypot(mean(known.slice(0, at)), mean(known.slice(at)));
}

function towardsLimit({ min, max }: Limits, size: number, latest: number) {
  const limit = size > 0 ? max : min;
  return { limit, limit_passed: limit !== null && (latest - limit) * size >= 0 };
}

/** A line and a step are each held against the scatter about them. `points` are in order of time. */
export function driftOf(points: readonly DriftPoint[], limits: Limits): Drift {
  const n = points.length;
  if (n < MIN_DRIFT_RUNS || points[0].atMs === points[n - 1].atMs)
    return { status: 'too-few', tested: n, change: null };
  const [centreMs, level] = [mean(points.map(({ atMs }) => atMs)), mean(points.map(({ value }) => value))];
  const days = points.map(({ atMs }) => (atMs - centreMs) / DAY_MS);
  const deviations = points.map(({ value }) => value - level);
  const squares = dot(deviations, deviations);
  const none = { status: 'none', tested: n, change: null } as const;
  // Equal values differ from their mean by rounding alone.
  if (Math.sqrt(squares / n) <= 1e-12 * Math.abs(level)) return none;

  // Bonferroni: the two shapes share the significance, and the step's places share its half.
  const chance = (explained: number, tried: number) => {
    const t = Math.sqrt(((n - 2) * explained) / Math.max(0, squares - explained));
    return Math.min(1, 2 * tried * studentTail(t, n - 2));
  };
  const slope = dot(days, deviations) / dot(days, days);
  const byLine = slope ** 2 * dot(days, days);
  const step = bestStep(days, deviations);
  const p = Math.min(chance(byLine, 1), step.tried > 0 ? chance(step.explained, step.tried) : 1);
  if (p >= DRIFT_SIGNIFICANCE) return none;

  const asStep = (): Change => ({
    ...{ shape: 'step', size: step.size, uncertainty: uncertaintyOfChange(points, step.at), p },
    ...{ per_day: null, first_run: points[step.at].run, limit_at: null },
    ...towardsLimit(limits, step.size, level + step.level),
  });
  const asLine = (): Change => {
    const size = slope * (days[n - 1] - days[0]);
    const heading = towardsLimit(limits, size, level + slope * days[n - 1]);
    const day = heading.limit === null ? Infinity : (heading.limit - level) / slope;
    const foreseen = !heading.limit_passed && day - days[n - 1] <= HORIZON_DAYS;
    return {
      ...{ shape: 'drift', size, uncertainty: uncertaintyOfChange(points, n >> 1), p, per_day: slope, first_run: null },
      ...heading,
      limit_at: foreseen ? new Date(centreMs + day * DAY_MS).toISOString() : null,
    };
  };
  const change = step.explained > byLine ? asStep() : asLine();
  const status = Math.abs(change.size) > (change.uncertainty ?? 0) ? 'flagged' : 'within-uncertainty';
  return { status, tested: n, change };
}
