import { InputError } from '../../core/errors.js';
import {
  DRIFT_SIGNIFICANCE,
  MIN_DRIFT_RUNS,
  TREND_VERSION,
  type Trend,
  type TrendGroup,
  type TrendMeasurement,
  type TrendPoint,
} from '../../core/history/trend.js';
import type { Direction, Setup } from '../../core/run/result.js';
import { isoTime } from '../../core/time.js';
import { parseQuantity } from '../../core/units.js';
import { mean } from '../signal/series.js';
import { directionsAmong, termsAmong } from './alike.js';
import { pool } from './compare.js';
import { driftOf } from './drift.js';

export interface RunToTrend
  extends Pick<TrendPoint, 'run' | 'specimen' | 'verdict'>,
    Pick<TrendGroup, 'bench' | 'procedure' | 'setup' | 'simulated' | 'terms'> {
  readonly startUs: number | null;
  readonly voided: boolean;
  readonly measurements: readonly TrendMeasurement[];
}

/** A run's events of one kind and direction. */
type Member = { readonly run: RunToTrend; readonly direction?: Direction; readonly events: TrendMeasurement[] };

const TEST =
  `Student's t, on a straight line and on a step at every place, against the scatter between runs, at ${DRIFT_SIGNIFICANCE * 100} % ` +
  `overall and from ${MIN_DRIFT_RUNS} runs on. A change is flagged only if it also exceeds its measurement uncertainty.`;

/** 3.5 kN and 3500 N are the same setting. */
function canonical(value: string | number): string {
  if (typeof value === 'number') return value.toPrecision(9);
  if (!/^[-+.\d]/.test(value)) return value;
  try {
    const quantity = parseQuantity(value);
    return `${quantity.value.toPrecision(9)} ${quantity.unit}`;
  } catch (error) {
    if (error instanceof InputError) return value;
    throw error;
  }
}

const setupKey = (setup: Setup): string[][] =>
  Object.keys(setup)
    .sort()
    .map((name) => [name, canonical(setup[name])]);

function pointOf({ run: { run, startUs, specimen, verdict }, events }: Member): TrendPoint[] {
  const pooled = pool(events);
  return pooled ? [{ run, started_at: isoTime(startUs), specimen, verdict, ...pooled }] : [];
}

function groupOf(members: readonly Member[]): TrendGroup {
  const testable = members.flatMap(({ run: { run, startUs }, events }) => {
    if (startUs === null || events.some(({ lower_bound }) => lower_bound)) return [];
    const known = events.flatMap(({ uncertainty }) => uncertainty ?? []);
    const uncertainty = known.length === events.length ? mean(known) : null;
    return { run, atMs: startUs / 1000, value: mean(events.map(({ value }) => value)), uncertainty };
  });
  const latest = members.findLast(({ run }) => run.startUs !== null) ?? members[members.length - 1];
  const { bench, procedure, setup, simulated } = latest.run;
  const [{ kind, unit, min, max }] = latest.events;
  const [points, drift] = [members.flatMap(pointOf), driftOf(testable, { min, max })];
  const { direction } = latest;
  return {
    bench,
    procedure,
    setup,
    kind,
    ...(direction && { direction }),
    unit,
    simulated,
    min,
    max,
    points,
    drift,
    ...termsAmong([latest.run]),
  };
}

const reasonToLeaveOut = ({ voided, verdict }: RunToTrend) =>
  voided ? 'void' : verdict === 'invalid' ? 'invalid' : undefined;

/** One metric over time. Only runs that are alike share a group, and so a test for drift. */
export function trendOf(metric: string, runs: readonly RunToTrend[]): Trend {
  const when = ({ startUs }: RunToTrend) => startUs ?? Number.MAX_SAFE_INTEGER;
  const groups = new Map<string, Member[]>();
  const measured = runs
    .filter((one) => !reasonToLeaveOut(one))
    .sort((a, b) => when(a) - when(b))
    .flatMap((run) => {
      const alike = JSON.stringify([run.bench, run.procedure, run.simulated, setupKey(run.setup)]);
      return run.measurements.map((event) => ({
        run,
        event,
        direction: event.direction,
        like: `${alike} ${event.kind} ${event.unit}`,
      }));
    });
  const directionOf = directionsAmong(measured, ({ like }) => like);
  for (const one of measured) {
    const [{ run, event, like }, direction] = [one, directionOf(one)];
    const members = groups.get(`${like} ${direction}`) ?? [];
    groups.set(`${like} ${direction}`, members);
    if (members.at(-1)?.run !== run) members.push({ run, direction, events: [] });
    members[members.length - 1].events.push(event);
  }
  const left_out = runs.flatMap((run): Trend['left_out'] => {
    const reason = reasonToLeaveOut(run);
    return reason ? [{ run: run.run, reason }] : [];
  });
  const found = [...groups.values()].map(groupOf);
  return { version: TREND_VERSION, metric, test: TEST, ...termsAmong(found), groups: found, left_out };
}
