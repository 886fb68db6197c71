import fc from 'fast-check';
import { expect, test } from 'vitest';
import { prepareSensor } from '../../../analysis/sensors/sensor.js';
import { slice } from '../../../core/run/recording.js';
import { sketched } from '../../support/sketch.js';

const RATE = 200;
/** 20 m/s until 2 s, then 4 m/s² to rest at 7 s. */
const stop = (t: number) => Math.max(0, 20 - 4 * Math.max(0, t - 2));
const travelled = (t: number) => 20 * Math.min(t, 7) - 2 * Math.max(0, Math.min(t, 7) - 2) ** 2;

function prepared(at: (t: number) => number, { role = 'speed', unit = 'm/s', noise = 0.01, ...spec } = {}) {
  return prepareSensor(role, sketched(at, 10, { rate: RATE, noise, unit }), { role, period: 1 / RATE, spec });
}

function worstError({ series }, truth: (t: number) => number, from = 0, to = 10) {
  const { time, values } = slice(series, from, to);
  return Math.max(...values.map((value, i) => Math.abs(value - truth(time[i]))));
}

test('an ordinary signal is left as it is', () => {
  const raw = sketched(stop, 10, { rate: RATE, noise: 0.01, unit: 'm/s' });
  const sensor = prepareSensor('speed', raw, { role: 'speed', period: 1 / RATE, spec: undefined });
  expect(sensor.series.values).toBe(raw.values);
  expect(sensor.findings).toEqual([]);
});

test('a held reading counts once, at the rate of its source', () => {
  const source = sketched(stop, 10, { rate: 10, noise: 0.005 });
  const sensor = prepared((t) => source.values[Math.floor(t * 10 + 1e-9)], { noise: 0 });
  expect(sensor.period).toBeCloseTo(0.1, 3);
  expect(worstError(sensor, stop)).toBeLessThan(0.03);
});

test('a slow ramp in coarse steps is not taken for held readings', () => {
  expect(prepared((t) => Math.round(stop(t) * 4) / 4, { noise: 0 }).period).toBe(1 / RATE);
});

test("a tachometer's readings go back to the middle of their pitch, and its last one is extrapolated", () => {
  const pitch = 0.3;
  const pulse = (n: number) => (n * pitch < 40 ? (n * pitch) / 20 : 7 - Math.sqrt((90 - n * pitch) / 2));
  const reading = (t: number) => {
    const n = Math.floor(Math.min(travelled(t), 89.9) / pitch);
    return t - pulse(n) > 1.5 ? 0 : pitch / (pulse(n) - pulse(n - 1));
  };
  const sensor = prepared(reading, { noise: 0 });
  expect(sensor.pitch).toBeCloseTo(pitch, 2);
  expect(worstError(sensor, stop, 2.1)).toBeLessThan(0.05);
  expect(sensor.runOuts).toEqual([expect.objectContaining({ to: expect.closeTo(7, 1) })]);
});

test('any burst in a speed is left out, wherever it is', () => {
  const reading = fc.constantFrom(
    (v: number) => v / 2,
    (v: number) => 2 * v,
    () => 65535,
    () => -1,
  );
  fc.assert(
    fc.property(fc.integer({ min: 5, max: 1200 }), fc.integer({ min: 1, max: 8 }), reading, (first, length, wild) => {
      const inside = (t: number) => Math.round(t * RATE) >= first && Math.round(t * RATE) < first + length;
      const sensor = prepared((t) => (inside(t) ? wild(stop(t)) : stop(t)));
      expect(worstError(sensor, stop)).toBeLessThan(0.08);
      expect(sensor.findings).toEqual([expect.objectContaining({ code: 'spike' })]);
    }),
    { seed: 1, numRuns: 60 },
  );
});

test.each([
  ['mains hum', (t: number) => 0.2 * Math.sin(2 * Math.PI * 49.95 * t)],
  ['ripple once in 2 m', (t: number) => 0.01 * stop(t) * Math.sin(Math.PI * travelled(t))],
])('%s of 0.2 m/s is fitted away', (_, ripple) => {
  const sensor = prepared((t) => stop(t) + ripple(t));
  expect(sensor.ripple).toBeCloseTo(0.2, 1);
  expect(worstError(sensor, stop)).toBeLessThan(0.07);
});

test('an oscillation that dies down is the rig’s own, and stays', () => {
  const swinging = (t: number) => 20 + 0.5 * Math.exp(-t / 3) * Math.sin(30 * t);
  expect(worstError(prepared(swinging), swinging)).toBeLessThan(0.05);
});

test('a declared lag is undone', () => {
  // A first-order sensor follows a ramp τ behind, once it has settled on it.
  const lagging = (t: number) => stop(t) + (t > 2 ? 4 * 0.1 * (1 - Math.exp(-(t - 2) / 0.1)) : 0);
  expect(worstError(prepared(lagging, { lag: 0.1 }), stop, 0, 6.9)).toBeLessThan(0.06);
});

test('a lone pressure reading is left out but remembered, and two in a row are a transient', () => {
  const pressure = (samples: number) =>
    prepared((t) => (t > 0.999 && t < 0.999 + samples / RATE ? 200e5 : 50e5), {
      role: 'pressure_in',
      unit: 'Pa',
      noise: 1e4,
    });
  expect(pressure(1).possible).toEqual([{ at: 1, value: expect.closeTo(200e5, -5) }]);
  expect(pressure(1).texture.max).toBeLessThan(51e5);
  expect(pressure(2).texture.max).toBeGreaterThan(199e5);
});
