import { describe, expect, test } from 'vitest';
import { analyse, parseBench } from '../../../analysis/index.js';
import type { Recording } from '../../../core/run/recording.js';
import { seededRandom } from '../../../fixtures/simulators/random.js';
import { loadBench } from '../../../lab/site/benches.js';
import { blocksOf } from '../../support/manual.js';

const shipped = loadBench('brake-dynamometer');

/** The shipped bench file, with a block of its page put under one of its keys. */
function withBlock(key: string, first: string) {
  const block =
    blocksOf('docs/reference/rigs/brake-dynamometer.md', 'yaml').find((text) => text.startsWith(first)) ?? '';
  return parseBench(shipped.text.replace(`\n${key}:\n`, `$&${block.replace(/^(?=.)/gm, '  ')}`), 'b.yaml');
}

type Law = [unit: string, noise: number, at: (time: number) => number];

function recorded(seconds: number, laws: Record<string, Law>): Recording {
  const time = new Float64Array(seconds * 200).map((_, i) => i / 200);
  const channels = Object.entries(laws).map(([name, [unit, noise, at]]) => {
    const random = seededRandom(1, name);
    return [name, { time, unit, givenUnit: unit, values: time.map((t) => at(t) + noise * random.normal()) }] as const;
  });
  return { startUs: null, channels: new Map(channels), simulated: true, findings: [] };
}

const ramp = (t: number, from: number, length: number) => Math.min(1, Math.max(0, (t - from) / length));

describe("the brake's friction coefficient", () => {
  const bench = withBlock('parameters', 'brake:');
  const settings = { energy: '2000 kJ', configuration: 'II', track_radius: '0.75 m' };

  /** The page's brake, with μ = 0.3 at 84 bar: 0.3 × 6 × 0.12 m × 30 cm² × 80 bar = 5184 N·m. */
  function stop(released: number): Recording {
    const pressure = (t: number) => 84e5 * (ramp(t, 2, 0.1) - ramp(t, 6, 0.1) + ramp(t, 6 + released, 0.1));
    const torque = (t: number) => (5184 * Math.max(0, pressure(t) - 4e5)) / 80e5;
    const speeds = [60];
    for (let i = 0; i < 4400; i++) speeds.push(Math.max(0, speeds[i] - torque((i + 0.5) / 200) / 1137 / 200));
    const speed = (t: number) => speeds[Math.round(t * 200)];
    return recorded(22, {
      speed: ['rad/s', 0.005, speed],
      brake_command: ['', 0, (t) => Number(t >= 2)],
      brake_pressure: ['Pa', 2000, pressure],
      torque: ['N·m', 2, (t) => (speed(t) > 0 ? torque(t) : 0)],
    });
  }
  const frictionOf = (recording: Recording, on = bench) =>
    analyse(recording, on, { settings }).events.find(({ kind }) => kind === 'stop')?.metrics.brake_friction;

  test.each([0, 1.5])('is the true one, with the brake released for %d s in mid-stop', (released) => {
    expect(frictionOf(stop(released))?.value).toBeCloseTo(0.3, 3);
  });

  test('has the uncertainty of both sensors and of each figure', () => {
    // Torque, pressure, area, radius and contact pressure, each rectangular.
    const expected = (2 * 0.3 * Math.hypot(0.005, 1 / 80, 0.005, 2 / 120, 1 / 80)) / Math.sqrt(3);
    expect((frictionOf(stop(0))?.uncertainty ?? 0) / expected).toBeCloseTo(1, 1.5);
  });

  test('is left out with no geometry, no torque, or linings that never touch', () => {
    const recording = stop(0);
    const channels = new Map([...recording.channels].filter(([name]) => name !== 'torque'));
    expect(frictionOf(recording, shipped)).toBeUndefined();
    expect(frictionOf({ ...recording, channels })).toBeUndefined();
    expect(frictionOf(recording, parseBench(bench.text.replace('value: 4 bar', 'value: 90 bar'), 'b'))).toBeUndefined();
  });
});

describe("the page's static-torque test", () => {
  const bench = withBlock('procedures', 'static-torque:');
  /** The wheel turns until the brake goes on. The torque rises over 2 s from 2 s, and falls over 2 s from 10 s. */
  const tried = (top: number, creep: number) =>
    analyse(
      recorded(14, {
        speed: ['rad/s', 0.002, (t) => 0.5 * (1 - ramp(t, 0.5, 0.5)) + creep * (ramp(t, 5, 1) - ramp(t, 8, 1))],
        brake_pressure: ['Pa', 2000, (t) => 100e5 * ramp(t, 0.5, 0.5)],
        torque: ['N·m', 2, (t) => top * (ramp(t, 2, 2) - ramp(t, 10, 2))],
      }),
      bench,
      { procedure: 'static-torque' },
    );

  test('passes a brake that holds', () => {
    const { verdict, events, findings } = tried(7500, 0);
    expect(verdict, JSON.stringify(findings)).toBe('pass');
    // Above 6000 N·m from 3.6 s to 10.4 s.
    expect(events[0].metrics.held_for.value).toBeCloseTo(6.8, 2);
  });

  test('fails one that creeps, and does not count one that was never loaded enough', () => {
    const { verdict, events } = tried(7500, 0.05);
    expect(verdict).toBe('fail');
    expect(events[0].metrics.slip.value).toBeCloseTo(0.15, 2);
    expect(tried(5000, 0).verdict).toBe('invalid');
  });
});
