import { expect, test } from 'vitest';
import { axis } from '../../reports/layout/axis.js';
import { strokesOf } from '../../reports/layout/curve.js';

test('ticks are round numbers, placed in proportion', () => {
  const { ticks } = axis([-0.1, 1.1], [0, 120], 3, 'es');
  expect(ticks.map(({ label, at }) => [label, Math.round(at)])).toEqual([
    ['0,0', 10],
    ['0,5', 60],
    ['1,0', 110],
  ]);
});

test('a thinned curve keeps a one-sample peak, and breaks at a gap', () => {
  const time = Float64Array.from({ length: 20_000 }, (_, i) => i / 1000 + (i < 10_000 ? 0 : 2));
  const strokes = strokesOf({ time, values: time.map((_, i) => (i === 4321 ? 9 : 1)) }, 0.1);
  expect(strokes.map(({ time }) => [time[0], time.at(-1)])).toEqual([
    [0, 9.999],
    [12, 21.999],
  ]);
  expect(strokes[0].values.length).toBeLessThan(210);
  expect(Math.max(...strokes[0].values)).toBe(9);
});
