import fc from 'fast-check';
import { expect, test } from 'vitest';
import { allPhases, motionOf } from '../../../analysis/phases/motion.js';
import { prepareSensor } from '../../../analysis/sensors/sensor.js';
import { polyline, sketched } from '../../support/sketch.js';

function phasesOf(points: [number, number][], { noise = 0.002, standstill = undefined } = {}) {
  const speed = sketched(polyline(points), points.at(-1)[0], { noise, unit: 'm/s' });
  const sensor = prepareSensor('speed', speed, { role: 'speed', period: 0.01, spec: undefined });
  return allPhases(motionOf(sensor, undefined, { standstill }));
}

const near = (kind: string, from: number) => expect.objectContaining({ kind, from: expect.closeTo(from, 0) });

test('two speeds and a reversal', () => {
  // biome-ignore format: one corner to a pair
  const phases = phasesOf([[0, 0], [2, 0], [4, 2], [8, 2], [10, 0.5], [14, 0.5], [16, 0], [18, 0], [20, -1], [24, -1], [26, 0], [28, 0]]);
  const kinds = 'rest speeding-up steady slowing steady slowing rest speeding-up steady slowing rest'.split(' ');
  expect(phases).toEqual([0, 2, 4, 8, 10, 14, 16, 18, 20, 24, 26].map((from, k) => near(kinds[k], from)));
});

test('a creep is no rest, unless the procedure says how slow a standstill is', () => {
  // biome-ignore format: one corner to a pair
  const creeping: [number, number][] = [[0, 0], [2, 0], [4, 2], [8, 2], [10, 0.04], [20, 0.04], [21, 0], [24, 0]];
  expect(phasesOf(creeping).at(-1)).toEqual(near('rest', 21));
  expect(phasesOf(creeping, { standstill: { value: 0.06, unit: 'm/s' } }).at(-1)).toEqual(near('rest', 10));
});

test('the phases of any motion cover the recording, with no overlap and no hole', () => {
  const legs = fc.array(fc.tuple(fc.integer({ min: 1, max: 40 }), fc.constantFrom(0, 0, 0.02, 1, 1.03, 5, -2)), {
    minLength: 1,
    maxLength: 9,
  });
  fc.assert(
    fc.property(legs, fc.constantFrom(0, 0.002, 0.1), (all, noise) => {
      const points: [number, number][] = [[0, 0]];
      for (const [tenths, speed] of all) points.push([points.at(-1)[0] + tenths / 10, speed]);
      const phases = phasesOf(points, { noise });
      expect(phases.map(({ from }) => from)).toEqual([0, ...phases.slice(0, -1).map(({ to }) => to)]);
      expect(phases.at(-1).to).toBeCloseTo(points.at(-1)[0], 1);
      expect(phases.filter(({ from, to, kind }, k) => !(to > from) || kind === phases[k + 1]?.kind)).toEqual([]);
    }),
    { seed: 2, numRuns: 150 },
  );
});
