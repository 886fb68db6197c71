import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { parse } from 'yaml';
import { analyse, parseBench, planOf } from '../../analysis/index.js';
import type { Recording } from '../../core/run/recording.js';
import type { Result } from '../../core/run/result.js';
import { metricUnit } from '../../core/wording/terms.js';
import { simulate, truthOf } from '../../fixtures/simulators/index.js';
import { packagePath } from '../../lab/package.js';

const gauge = { unit: 'bar', range: ['0 bar', '400 bar'], accuracy: '0.25 % of span' };
const RIGS = {
  generic: {
    procedure: 'motion',
    settings: {},
    file: {
      version: 1,
      name: 'scenarios',
      rig: 'generic',
      channels: {
        // The range sets the noise, at 0.2 % of the usual speed.
        speed: { unit: 'm/s', range: ['-8 m/s', '8 m/s'], accuracy: '0.1 % of reading' },
        pressure_in: gauge,
        pressure_out: gauge,
        drive_command: {},
        brake_command: {},
      },
    },
  },
  dynamometer: {
    procedure: 'stop',
    settings: { aircraft: 't34-mentor', condition: 'landing' },
    file: parse(readFileSync(packagePath('fixtures/benches/brake-dynamometer.yaml'), 'utf8')),
  },
};

export const SEEDS = [1, 2, 3];
export const NO_COMMANDS = { drive_command: null, brake_command: null };

export interface Scenario {
  readonly rig?: keyof typeof RIGS;
  readonly scenarios?: readonly string[];
  /** Keys to add to the bench file's channels; null takes a channel out. */
  readonly channels?: Readonly<Record<string, object | null>>;
  /** Of the generic machine, in m/s. */
  readonly speed?: number;
}

export interface Limit {
  readonly metric: string;
  readonly event?: string;
  readonly min?: number;
  readonly max?: number;
}

/** A simulated run, what really happened in it, and a way to judge it against limits in SI. */
export function play({ rig = 'generic', scenarios, channels: changes = {}, speed = 0.8 }: Scenario, seed: number) {
  const { procedure, settings, file } = RIGS[rig];
  const channels = Object.fromEntries(
    Object.keys({ ...file.channels, ...changes })
      .filter((name) => changes[name] !== null)
      .map((name) => [name, { ...file.channels[name], ...changes[name] }]),
  );
  const benchWith = (spec: object) =>
    parseBench(JSON.stringify({ ...file, channels, procedures: { [procedure]: spec } }), 'scenarios.yaml');
  // The generic simulator sizes itself to pass its bench's limits, so it must not see them.
  const bench = benchWith(rig === 'generic' ? { predictions: { steady_speed: `${speed} m/s` } } : {});
  const simulation = { bench, procedure, setup: planOf(bench, procedure, settings).setup, seed, scenarios };
  const recording = simulate(simulation);
  const judge = (limits: readonly Limit[] = [], judged: Recording = recording) => {
    const requirements = limits.map(({ min, max, ...limit }) => {
      const written = (value?: number) => value && `${value} ${metricUnit(limit.metric)}`;
      return { ...limit, min: written(min), max: written(max), source: 'test' };
    });
    return analyse(judged, benchWith({ requirements }), { procedure, settings });
  };
  return { recording, truth: truthOf(simulation), judge };
}

export const kindsOf = ({ events }: { events?: readonly { kind: string }[] }) => events.map(({ kind }) => kind);
export const reasonsOf = ({ findings }: Result) => findings.map(({ code, reason }) => `${code}/${reason}`).join(', ');

export interface Case extends Scenario {
  /** Each as `stop braking_time max`: the kind of event, its metric, and the side on which it is limited. */
  readonly judged: readonly string[];
  /** How far the truth itself is open to reading, as a share of it. */
  readonly slack?: number;
  /** The data may fairly be found too poor for a pass. */
  readonly unsettled?: boolean;
  /** A finding's code that must be reported. */
  readonly finding?: string;
}

/** U is two standard deviations, and hundreds of values are compared, so three are allowed. */
const COVERAGE = 1.5;
const LEAST_SLACK = 0.005;
/** The truth misses a tight limit by this share beyond the slack, and meets an easy one by that. */
const [TIGHT, EASY] = [0.025, 0.25];

/** The events are the true ones, their metrics are right, a tight limit never passes and an easy one does. */
export function expectReadTruly({ judged, slack = LEAST_SLACK, unsettled, finding, ...scenario }: Case) {
  for (const seed of SEEDS) {
    const { truth, judge } = play(scenario, seed);
    const wanted = judged.map((text) => {
      const [event, metric, side] = text.split(' ');
      const values = truth.events.filter(({ kind }) => kind === event).map(({ metrics }) => metrics[metric]);
      const limit = (room: number): Limit =>
        side === 'max'
          ? { event, metric, max: Math.max(...values) * (1 + room) }
          : { event, metric, min: Math.min(...values) * (1 - room) };
      return { event, metric, values, limit };
    });

    const result = judge(wanted.map(({ limit }) => limit(EASY)));
    const context = `seed ${seed}, with findings ${reasonsOf(result)}`;
    expect.soft(kindsOf(result), `the events, ${context}`).toEqual(kindsOf(truth));
    if (!unsettled) expect.soft(result.verdict, `easy limits, ${context}`).toBe('pass');
    if (finding)
      expect
        .soft(
          result.findings.map(({ code }) => code),
          context,
        )
        .toContain(finding);

    for (const { event, metric, values, limit } of wanted) {
      const found = result.events.filter(({ kind }) => kind === event);
      for (const [i, exact] of values.entries()) {
        const { value, uncertainty } = found[i]?.metrics[metric] ?? { value: Number.NaN, uncertainty: 0 };
        expect
          .soft(
            Math.abs(value - exact),
            `seed ${seed}: ${event} ${metric} is ${value} ± ${uncertainty}, truly ${exact}`,
          )
          .toBeLessThanOrEqual(Math.max(COVERAGE * uncertainty, slack * exact));
      }
      expect.soft(judge([limit(-TIGHT - slack)]).verdict, `seed ${seed}: a missed limit on ${metric}`).not.toBe('pass');
    }
  }
}
