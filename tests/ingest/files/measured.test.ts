import { describe, expect, test } from 'vitest';
import { readRecording } from '../../../ingest/files/index.js';
import { runCli } from '../../support/cli.js';
import { lacksShared, sharedPath } from '../../support/needs.js';
import { benchWith } from './support.js';

const pathOf = (name) => sharedPath(`data/${name}`);
const channelsOf = async (name, map, options = {}) =>
  Object.fromEntries((await readRecording(pathOf(name), { bench: benchWith(), map, ...options })).recording.channels);
const rangeOf = ({ values }, scale) =>
  [Math.min(...values), Math.max(...values)].map((x) => Number((x / scale).toFixed(3)));

describe.skipIf(lacksShared)('public measured files have their known values', () => {
  test("a car's stop", async () => {
    const flags = ['--bench', 'generic', '--map', 'brake_command=event_marker', '--json'];
    const { stdout } = await runCli(['analyse', pathOf('racelogic-brake-stop.csv'), ...flags]);
    const { start_s, metrics } = JSON.parse(stdout).events.findLast(({ kind }) => kind === 'stop');
    expect(start_s).toBeCloseTo(77.57, 1);
    const known = { initial_speed: 112.13 / 3.6, braking_time: 3.73, braking_distance: 60.99, mfdd: 8.53 };
    for (const [name, value] of Object.entries(known)) expect(metrics[name].value / value, name).toBeCloseTo(1, 2);
  });

  test('LabVIEW with no time column', async () => {
    const { force, response } = await channelsOf('labview-short.lvm', ['force=Excitation', 'response=3']);
    expect([force.values.length, force.values[0], force.unit]).toEqual([10, 0.914018, 'N']);
    expect([response.values[0], response.unit]).toEqual([1.204792, 'm/s²']);
    expect(1 / force.time[1]).toBeCloseTo(25600, 6);
  });

  test('LabVIEW with comments', async () => {
    const { time, values } = (await channelsOf('labview-comments.lvm', ['pressure_in=2'])).pressure_in;
    const peak = Math.max(...values);
    expect([values.length, Math.round(peak), time[values.indexOf(peak)]]).toEqual([9, 1893370, 7.961557]);
  });

  test('catman', async () => {
    const { load } = await channelsOf('catman-load-test.asc', ['load=Load']);
    expect([load.time.length, load.time.at(-1), ...rangeOf(load, 1e3)]).toEqual([500, 9.98, -20.26, -19.26]);
  });

  test('an actuator in counts, by sample index', async () => {
    const { a, b } = await channelsOf('rotary-actuator-counts.txt', ['a=PG_1:counts', 'b=PG_2:counts'], { rate: 1 });
    const differences = a.values.map((value, i) => Math.abs(value - b.values[i]));
    const largest = Math.max(...differences);
    expect([largest, a.time[differences.indexOf(largest)]]).toEqual([6646, 484]);
  });

  test('a pneumatic cylinder with no header', async () => {
    const map = ['time=1:ms', 'position=5:mm', 'pressure_in=6:bar'];
    const { position, pressure_in } = await channelsOf('pneumatic-cylinder.csv', map);
    expect([pressure_in.time.length, ...rangeOf(pressure_in, 1e5)]).toEqual([7834, 2.929, 3.034]);
    expect(rangeOf(position, 1e-3)).toEqual([expect.closeTo(-2.93, 2), expect.closeTo(36.86, 2)]);
  });

  test('a phone in a lift', async () => {
    const { stdout } = await runCli(['inspect', pathOf('lift-accelerometer.csv'), '--json']);
    expect(JSON.parse(stdout).rows).toBe(2169);
    // Pablo Rodríguez-Sánchez keeps samples 200 to 1699, takes their mean for gravity and integrates by Simpson's rule.
    const { z } = await channelsOf('lift-accelerometer.csv', ['time=1:ms', 'z=AccZ:m/s2']);
    const [time, values] = [z.time, z.values].map((all) => [...all.slice(200, 1700)]);
    const gravity = values.reduce((sum, value) => sum + value) / values.length;
    const integral = (ys) => {
      let sum = 0;
      return ys.map((y, i) => {
        if (i > 0) sum += ((y + ys[i - 1]) / 2) * (time[i] - time[i - 1]);
        return sum;
      });
    };
    const speed = integral(values.map((value) => value - gravity));
    expect(gravity).toBeCloseTo(10.31, 2);
    expect(Math.max(...speed)).toBeCloseTo(4.01, 2);
    // Trapezoids stand in for his rule here, which is good to a few centimetres.
    expect(Math.max(...integral(speed))).toBeCloseTo(74.3, 1);
  });

  test.each([
    ['labview-short.lvm', 'inspect'],
    ['rotary-actuator-counts.txt', 'analyse'],
    ['pneumatic-cylinder.csv', 'analyse'],
    ['lift-accelerometer.csv', 'analyse'],
  ])('analyse prints a whole command that works on %s', async (name, command) => {
    const { status, stderr } = await runCli(['analyse', pathOf(name), '--bench', 'generic']);
    const args = stderr.trim().split('\n').at(-1).trim().split(' ').slice(1);
    expect([status, args[0]]).toEqual([2, command]);
    expect([0, 3]).toContain((await runCli(args)).status);
  });

  test("a VBOX's first row, dated in UTC", async () => {
    const path = pathOf('formats/vbo/25IR05_RdAm_FP1_Run05_TL.first2000.vbo');
    const { recording } = await readRecording(path, {
      bench: benchWith(),
      map: ['brake_pressure=Brake_Pressure_Front'],
    });
    const { speed, brake_pressure } = Object.fromEntries(recording.channels);
    expect([speed.time.length, speed.time[1], recording.startUs]).toEqual([
      2000,
      0.04,
      Date.parse('2025-08-01T19:52:20.880Z') * 1000,
    ]);
    expect([speed.values[0] * 3.6, brake_pressure.values[0]]).toEqual([expect.closeTo(53.338), expect.closeTo(1000)]);
  });
});
