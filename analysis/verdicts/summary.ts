import type { ProcedureSpec } from '../../core/bench/bench.js';
import { isPlateau } from '../../core/bench/own.js';
import { type Finding, finding } from '../../core/run/findings.js';
import type { Direction, Event, EventKind, Metric, Statistics } from '../../core/run/result.js';
import { groupBy } from '../../core/run/selection.js';
import { directed } from '../../core/wording/terms.js';
import { driftOf } from '../history/drift.js';
import { mean } from '../signal/series.js';

/** 1.96 √2, as ISO 5725-6 rounds it. */
export const REPEATABILITY_FACTOR = 2.8;
const DIRECTIONS = [undefined, 'forward', 'reverse'] as const;

/** One metric over the events of one kind that go one way. */
interface Sequence {
  /** Its key in the summary. */
  readonly key: string;
  readonly kind: EventKind;
  /** Absent where the events of its kind all go the same way. */
  readonly direction?: Direction;
  readonly measured: readonly Metric[];
  /** Its events are repeats of one test. */
  readonly repeated: boolean;
}

/**
 * Neither kinds nor directions are pooled. The first to have a metric keeps its bare name, and the others are keyed like
 * `stop.peak_delta_p`, `reverse.steady_speed` and `stop.reverse.peak_delta_p`.
 */
export function sequencesOf(
  events: readonly Event[],
  kinds: readonly EventKind[],
  windows: ProcedureSpec['windows'],
): Sequence[] {
  const byKind = new Map(groupBy(events, ({ kind }) => kind).map((alike) => [alike[0].kind, alike]));
  const firstKind = new Map<string, EventKind>();
  return kinds.flatMap((kind) => {
    const alike = byKind.get(kind) ?? [];
    const ways = DIRECTIONS.filter((way) => alike.some(({ direction }) => direction === way));
    const bothWays = ways.includes('forward') && ways.includes('reverse');
    return [...new Set(alike.flatMap(({ metrics }) => Object.keys(metrics)))].flatMap((name) => {
      if (!firstKind.has(name)) firstKind.set(name, kind);
      const found = (bothWays ? ways : [undefined]).map((direction) => ({
        direction,
        measured: alike.flatMap((event) =>
          !bothWays || event.direction === direction ? (event.metrics[name] ?? []) : [],
        ),
      }));
      return found
        .filter(({ measured }) => measured.length > 0)
        .map((one, i) => ({
          ...one,
          kind,
          repeated: !isPlateau(windows.get(kind)),
          key: [firstKind.get(name) !== kind && kind, i > 0 && one.direction, name].filter(Boolean).join('.'),
        }));
    });
  });
}

function statistics({ measured, direction, repeated }: Sequence): Statistics {
  const values = measured.map(({ value }) => value);
  const average = mean(values);
  const n = values.length;
  const sd = n > 1 ? Math.sqrt(values.reduce((sum, value) => sum + (value - average) ** 2, 0) / (n - 1)) : null;
  const repeatability = sd === null || !repeated ? null : REPEATABILITY_FACTOR * sd;
  return { mean: average, sd, repeatability, n, unit: measured[0].unit, ...(direction && { direction }) };
}

export const summarise = (sequences: readonly Sequence[]): Record<string, Statistics> =>
  Object.fromEntries(sequences.map((sequence) => [sequence.key, statistics(sequence)]));

/** By the test that is used between runs, with the events' numbers for time. */
export function driftFinding({ key, direction, measured, repeated }: Sequence): Finding[] {
  if (!repeated) return [];
  const points = measured.map(({ value, uncertainty }, i) => ({ run: `${i + 1}`, atMs: i, value, uncertainty }));
  const { status, change } = driftOf(points, { min: null, max: null });
  if (status !== 'flagged' || !change) return [];
  const { unit } = measured[0];
  const details = {
    term: directed(key, direction),
    count: measured.length,
    size: { value: change.size, unit: unit === 'K' ? 'ΔK' : unit },
  };
  return [
    change.first_run
      ? finding('steps-over-cycles', { details: { ...details, number: change.first_run } })
      : finding('drifts-over-cycles', { details }),
  ];
}
