import fc from 'fast-check';
import { expect, test } from 'vitest';
import { flatRuns } from '../../analysis/signal/flat-runs.js';
import { fitPolynomial } from '../../analysis/signal/polynomial.js';
import { quantile } from '../../analysis/signal/series.js';

const seriesOf = (values: number[]) => ({
  time: Float64Array.from(values, (_, i) => i),
  values: Float64Array.from(values),
});

test('a quantile is what sorting gives, and leaves its input alone', () => {
  const value = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.double({ min: -1e9, max: 1e9 }));
  fc.assert(
    fc.property(fc.array(value, { maxLength: 200 }), fc.constantFrom(0, 0.25, 0.5, 0.9, 1), (list, fraction) => {
      const values = Float64Array.from(list);
      const [sorted, place] = [values.toSorted(), fraction * (list.length - 1)];
      // Adding zero makes −0 and 0 the same.
      expect(quantile(values, fraction) + 0).toBe((sorted[Math.floor(place)] + sorted[Math.ceil(place)]) / 2 + 0);
      expect([...values]).toEqual(list);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('a fit gives the derivatives of a parabola, and the textbook errors of a line', () => {
  const parabola = seriesOf([0, 1, 2, 3, 4].map((t) => 7 - 2 * t + 3 * t * t));
  expect(fitPolynomial(parabola, 2, 1).derivatives).toEqual([8, 4, 6].map((x) => expect.closeTo(x, 9)));
  // At the centre, 1 / √n and 1 / √Σ(t − t̄)².
  expect(fitPolynomial(parabola, 1, 2).errors).toEqual([5, 10].map((x) => expect.closeTo(x ** -0.5, 12)));
});

test('flat runs are found at both ends and back to back', () => {
  const moving = Array.from({ length: 60 }, (_, i) => i + 10);
  expect(flatRuns(seriesOf([1, 1, 1, 2, 2, 2, 2, 3, 3, ...moving, 4, 4, 4]), 3)).toEqual([
    { from: 0, to: 2, value: 1, samples: 3 },
    { from: 3, to: 6, value: 2, samples: 4 },
    { from: 69, to: 71, value: 4, samples: 3 },
  ]);
});
