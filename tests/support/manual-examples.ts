// The manual's example of each event and finding: a seeded simulated signal, and what the page says it gives.
import { parseBench, planOf, type TestOptions } from '../../analysis/index.js';
import type { Bench } from '../../core/bench/bench.js';
import type { FindingCode } from '../../core/run/findings.js';
import type { Recording } from '../../core/run/recording.js';
import type { Verdict } from '../../core/run/result.js';
import { exampleSettings, simulate } from '../../fixtures/simulators/index.js';
import { readRecording } from '../../ingest/files/index.js';
import { packagePath } from '../../lab/package.js';
import { loadBench } from '../../lab/site/benches.js';
import { alter, recordingOf, without } from './motion-law.js';
import { during, polyline, sketched } from './sketch.js';

export interface Example {
  readonly bench: Bench;
  readonly recording: Recording;
  readonly options?: TestOptions;
  /** The kinds of event that it gives, each once, in order. */
  readonly events?: string;
  readonly finding?: FindingCode;
  readonly verdict: Verdict;
  /** The channels to draw, each in a panel of its own. None: there is nothing to plot. */
  readonly draw: readonly string[];
  /** A metric to give under the plot, with its value by hand in SI where there is one. */
  readonly metric?: readonly [name: string, byHand?: number];
  readonly phases?: true;
}

/** Times and values in turn, joined by straight lines. */
const line = (...points: number[]) =>
  polyline(points.flatMap((time, i): [number, number][] => (i % 2 === 0 ? [[time, points[i + 1]]] : [])));
type Signals = Record<string, (t: number) => number>;

const SPEED = { unit: 'm/s', accuracy: '0.2 % of reading' };
const GAUGE = { unit: 'bar', range: ['-1 bar', '160 bar'], accuracy: '0.25 % of span' };
const limit = (metric: string, max: string) => ({ metric, max, source: 'Example limit' });
const STOP_LIMIT = { requirements: [limit('braking_distance', '1.5 m')] };

/** A cart on a generic bench, with a sensor for each signal. Pressures are given in bar. */
function cart(signals: Signals, { seconds = 7, rate = 100, channels = {}, procedures = {} as object } = {}) {
  const sensors = Object.entries(signals).map(([name, at]) => {
    if (name === 'speed') return [name, SPEED, sketched(at, seconds, { rate, noise: 0.006, unit: 'm/s' })] as const;
    if (name.endsWith('command')) return [name, {}, sketched(at, seconds, { rate })] as const;
    return [name, GAUGE, sketched((t) => 1e5 * at(t), seconds, { rate, noise: 1e4, unit: 'Pa' })] as const;
  });
  const file = {
    version: 1,
    name: 'cart',
    rig: 'generic',
    channels: Object.fromEntries(sensors.map(([name, spec]) => [name, { ...spec, ...channels[name] }])),
    procedures: Object.keys(procedures).length > 0 ? procedures : { motion: STOP_LIMIT },
  };
  return {
    bench: parseBench(JSON.stringify(file), 'cart.yaml'),
    recording: recordingOf(Object.fromEntries(sensors.map(([name, , channel]) => [name, channel]))),
    draw: Object.keys(signals).filter((name) => !name.endsWith('command')),
  };
}

function shipped(name: string, procedure: string, ...draw: string[]) {
  const bench = loadBench(name);
  const settings = exampleSettings(bench, procedure);
  const recording = simulate({ bench, procedure, setup: planOf(bench, procedure, settings).setup, seed: 1 });
  return { bench, recording, options: { procedure, settings }, draw, verdict: 'pass' as const };
}

const changed = <T extends { recording: Recording }>(example: T, change: (recording: Recording) => Recording): T => ({
  ...example,
  recording: change(example.recording),
});

/** It reaches 2 m/s between 1 s and 2 s, and stops between 4 s and 5 s: in 1 m. */
const speed = line(0, 0, 1, 0, 2, 2, 4, 2, 5, 0, 99, 0);
const usual = () => cart({ speed });
const only = (procedure: string, spec = {}) => ({ procedures: { [procedure]: spec } });
const frozen = (name: string, from: number, to: number, value: number) => (recording: Recording) =>
  alter(recording, [name], (reading, t) => (t >= from && t < to ? value : reading));
/** The level of 1.2 s is about as long as the slowing before it. */
const twoWays = () => cart({ speed: line(0, 0, 0.5, 0, 1.5, 2, 3, 2, 4, 1, 5.2, 1, 6, 0, 99, 0) });
const pressed = () => cart({ speed, brake_pressure: line(0, 80, 0.6, 80, 0.9, 2, 3.8, 2, 4.1, 80, 99, 80) });

export const EXAMPLES: Record<string, () => Example | Promise<Example>> = {
  async winch() {
    const bench = loadBench(packagePath('fixtures/examples/winch.yaml'));
    const { recording } = await readRecording(packagePath('fixtures/examples/winch-simulated.csv'), { bench });
    const metric = ['braking_distance', 0.2274] as const;
    return { bench, recording, draw: ['rope_speed'], events: 'start stop', verdict: 'pass', metric };
  },
  phases: () => ({ ...usual(), phases: true, verdict: 'pass' }),
  start: () => ({
    ...cart({ speed, drive_command: during([0.8, 4]) }, { seconds: 3.8, ...only('start') }),
    events: 'start',
    metric: ['acceleration_time', 0.2 + 0.95],
    verdict: 'none',
  }),
  stop: () => ({
    ...cart({ speed, brake_command: during([3.8, 6]) }, only('stop', STOP_LIMIT)),
    events: 'stop',
    metric: ['braking_distance', 2 * 0.2 + 1],
    verdict: 'pass',
  }),
  'frozen-pressure': () => ({
    ...changed(pressed(), frozen('brake_pressure', 3, 7, 2e5)),
    finding: 'stuck',
    verdict: 'invalid',
  }),
  snub: () => ({
    ...cart({ speed: line(0, 0, 0.5, 0, 1.5, 2, 2.5, 2, 3, 1, 5.5, 1, 6, 0, 99, 0) }),
    events: 'start snub stop',
    metric: ['snub_distance', 0.75],
    verdict: 'pass',
  }),
  coast: () => ({ ...shipped('brake-dynamometer', 'coast-down', 'speed'), events: 'coast', metric: ['drag_torque'] }),
  cycle: () => ({ ...shipped('drum-tipper', 'cycle', 'position'), events: 'cycle', metric: ['cycle_time'] }),
  revolution: () => ({
    ...shipped('hydraulic-motor', 'revolution', 'pressure_in'),
    events: 'revolution',
    metric: ['speed_ratio'],
  }),
  hold: () => ({ ...shipped('counterbalance-hoist', 'hold', 'position'), events: 'hold', metric: ['drift'] }),
  window: () => ({
    ...cart(
      { pressure: line(0, 0, 2, 0, 6, 122, 36, 110, 38, 0, 99, 0) },
      {
        seconds: 42,
        ...only('leak', {
          windows: { soak: { from: 'pressure > 100 bar', skip: '5 s', lasts: '20 s' } },
          metrics: { pressure_drop: { window: 'soak', unit: 'bar', formula: 'first(pressure) - last(pressure)' } },
        }),
      },
    ),
    events: 'soak',
    metric: ['pressure_drop', 8e5],
    verdict: 'none',
  }),
  peak: () => ({
    ...cart(
      { speed, pressure_in: (t) => 5 + 25 * speed(t) + 110 * Math.exp(-(((t - 5.2) / 0.06) ** 2)) },
      only('stop', { requirements: [limit('peak_delta_p', '100 bar')] }),
    ),
    events: 'stop',
    metric: ['peak_delta_p', 115e5],
    verdict: 'fail',
  }),

  gap: () => ({ ...changed(usual(), (whole) => without(whole, 4.3, 4.7)), finding: 'gap', verdict: 'invalid' }),
  incomplete: () => ({ ...cart({ speed }, { seconds: 4.6 }), finding: 'incomplete', verdict: 'invalid' }),
  'no-event': () => ({
    ...cart({ speed }, { seconds: 3.8, ...only('stop', STOP_LIMIT) }),
    finding: 'no-event',
    verdict: 'invalid',
  }),
  conditions: () => ({
    ...changed(shipped('brake-dynamometer', 'stop', 'wheel_load'), (whole) =>
      alter(whole, ['wheel_load'], (load) => 0.6 * load),
    ),
    finding: 'conditions',
    verdict: 'invalid',
  }),
  clipped: () => ({
    ...changed(
      cart(
        { speed, pressure_in: (t) => 5 + 25 * speed(t) + 190 * Math.exp(-(((t - 4.5) / 0.25) ** 2)) },
        only('stop', { requirements: [limit('peak_delta_p', '200 bar')] }),
      ),
      (whole) => alter(whole, ['pressure_in'], (pascals) => Math.min(160e5, pascals)),
    ),
    draw: ['pressure_in'],
    finding: 'clipped',
    verdict: 'invalid',
  }),
  stuck: () => ({ ...changed(usual(), frozen('speed', 4.3, 4.8, 1.4)), finding: 'stuck', verdict: 'invalid' }),
  undersampled: () => ({ ...cart({ speed }, { rate: 3 }), finding: 'undersampled', verdict: 'inconclusive' }),
  calibration: () => ({
    ...changed(
      cart(
        { speed },
        { channels: { speed: { calibration: { certificate: 'C-1', date: '2025-03-01', due: '2026-03-01' } } } },
      ),
      (undated) => ({ ...undated, startUs: Date.parse('2026-03-31') * 1000 }),
    ),
    draw: [],
    finding: 'calibration',
    verdict: 'inconclusive',
  }),
  unexplained: () => ({
    ...cart({ speed, drive_command: during([0.9, 3.9], [7, 8.5]) }, { seconds: 10 }),
    finding: 'unexplained',
    verdict: 'inconclusive',
  }),
  ambiguous: () => ({ ...twoWays(), finding: 'ambiguous', verdict: 'inconclusive' }),
  marked: () => ({
    ...twoWays(),
    options: { marks: { events: [{ kind: 'stop', from_s: 3 }] } },
    metric: ['braking_distance', 1.5 + 1.2 + 0.4],
    finding: 'marked',
    verdict: 'fail',
  }),
  spike: () => ({ ...changed(usual(), frozen('speed', 3, 3.015, 4)), finding: 'spike', verdict: 'pass' }),
  drift() {
    // Each stop takes 0.1 s longer than the one before.
    const stops = Array.from({ length: 8 }, (_, i) =>
      [1, 0, 2, 2, 3.5, 2, 4.1 + i / 10, 0].map((x, k) => (k % 2 ? x : x + 6 * i)),
    );
    return {
      ...cart({ speed: line(0, 0, ...stops.flat(), 99, 0) }, { seconds: 49, ...only('stop', STOP_LIMIT) }),
      finding: 'drift',
      metric: ['braking_time'],
      verdict: 'pass',
    };
  },
  clock: () => ({
    ...changed(usual(), ({ channels }) => recordingOf({ speed: { ...channels.get('speed'), stampedOnArrival: true } })),
    draw: [],
    finding: 'clock',
    verdict: 'pass',
  }),
  assumed: () => ({
    ...cart({ speed: line(0, 0, 1, 0, 4, 2, 5, 0, 99, 0) }),
    finding: 'assumed',
    verdict: 'pass',
  }),
};
