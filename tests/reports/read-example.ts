import { finding } from '../../core/run/findings.js';
import type { Plot } from '../../core/run/plot.js';
import type { Check, Event, Result } from '../../core/run/result.js';
import { check, metric, result as plain } from './example.js';

// From rest to 40 m/s, a snub to 30 m/s, and a stop at 3.2 m/s² from 20 s, logged at 20 Hz.
const KNEES = [
  [0, 0],
  [2, 0],
  [8, 40],
  [12, 40],
  [15, 30],
  [20, 30],
  [29.375, 0],
  [32, 0],
];
const KINDS = ['rest', 'speeding-up', 'steady', 'slowing', 'steady', 'slowing', 'rest'] as const;

function speedAt(at: number): number {
  const next = KNEES.findIndex(([moment]) => moment > at);
  const [[t0, v0], [t1, v1]] = [KNEES[next - 1], KNEES[next]];
  return v0 + ((v1 - v0) * (at - t0)) / (t1 - t0) + 0.03 * Math.sin(997 * at);
}

export const start: Event = {
  kind: 'start',
  start_s: 2,
  end_s: 8,
  onset_rule: 'drive_command',
  direction: 'forward',
  metrics: { acceleration_time: metric(5.7, 's', 0.05) },
};
export const snub: Event = {
  kind: 'snub',
  start_s: 12,
  end_s: 15,
  onset_rule: 'brake_command',
  direction: 'forward',
  metrics: {
    initial_speed: metric(40, 'm/s', 0.11),
    final_speed: metric(30, 'm/s', 0.11),
    snub_time: metric(3, 's', 0.05),
    snub_distance: metric(105, 'm', 1.2),
    snub_deceleration: metric(3.333, 'm/s²', 0.021),
  },
};
export const stopAt = (start_s: number, deceleration: number, more: Partial<Event> = {}): Event => ({
  kind: 'stop',
  start_s,
  end_s: start_s + 9.375,
  onset_rule: 'brake_command',
  direction: 'forward',
  metrics: { initial_speed: metric(30, 'm/s', 0.11), mean_deceleration: metric(deceleration, 'm/s²', 0.011) },
  ...more,
});

export const checksOf = (events: readonly Event[]): Check[] =>
  events.flatMap(({ metrics: { mean_deceleration: found } }, event) =>
    found ? [{ ...check, event, value: found.value, verdict: found.value > check.min ? 'pass' : 'fail' } as Check] : [],
  );

export const resultOf = (events: readonly Event[]): Result =>
  ({ ...plain, method: '3', events, checks: checksOf(events), conditions: [], comparisons: [] }) as Result;

export const result = resultOf([start, snub, stopAt(20, 3.2)]);

const early = [start, snub, stopAt(19.4, 2.84, { end_s: 29.375, onset_rule: 'motion' })];
/** The automatic reading began the stop too early, and failed it. */
export const marked: Result = {
  ...resultOf([start, snub, stopAt(20, 3.2, { onset_rule: 'mark' })]),
  marks: {
    events: [{ kind: 'stop', from_s: 20 }],
    exclude: [{ channel: 'speed', from_s: 9.5, to_s: 10.5 }],
    window: { from_s: 0, to_s: 32 },
  },
  unmarked: { verdict: 'fail', events: early, checks: checksOf(early) },
  findings: [finding('marked-window', { details: { from: { value: 0, unit: 's' }, to: { value: 32, unit: 's' } } })],
};

const time = Float64Array.from({ length: 640 }, (_, i) => i / 20);
const stretches = (...spans: number[][]) => spans.map(([from_s, to_s]) => ({ from_s, to_s }));

/** The speed, as read for a result with these three events. */
export const speedPlot = ({ events }: Result = result): Plot => ({
  name: 'speed',
  unit: 'm/s',
  from_s: 0,
  to_s: 32,
  curves: [{ name: 'speed', role: 'measured', time, values: time.map(speedAt) }],
  events: events.map(({ kind, start_s, end_s }) => ({ kind, start_s: start_s ?? 0, end_s: end_s ?? 0 })),
  peaks: [],
  levels: [],
  leftOut: stretches([5, 5], [9.5, 10.5]),
  reading: {
    phases: KINDS.map((kind, i) => ({ kind, from_s: KNEES[i][0], to_s: KNEES[i + 1][0] })),
    commands: [
      { name: 'drive_command', active: stretches([2, 12], [15, 19.8]) },
      { name: 'brake_command', active: stretches([12, 15], [20, 32]) },
      { name: 'brake_pressure', active: stretches([12.1, 15.1], [20.1, 32]) },
    ],
    closeUp: { from_s: 19, to_s: 21.5, event: 2, kind: 'stop', rule: events[2].onset_rule, onset_s: 20 },
  },
});
