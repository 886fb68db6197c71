import fc from 'fast-check';
import { expect, test } from 'vitest';
import { near } from '../../analysis/signal/near.js';

const length = fc.oneof(fc.nat(5), fc.nat(100), fc.constant(Infinity));
const span = fc.tuple(fc.nat(100), length).map(([from, lasts]) => ({ from, to: from + lasts }));
const spans = fc.array(span, { maxLength: 60, size: 'max' });

test('finds what a look at every span finds, in the same order, and also once the list has grown', () => {
  fc.assert(
    fc.property(spans, spans, span, (list, more, asked) => {
      const touches = ({ from, to }: typeof asked) => from <= asked.to && to >= asked.from;
      expect(near(list, asked).filter(touches)).toEqual(list.filter(touches));
      list.push(...more);
      expect(near(list, asked).filter(touches)).toEqual(list.filter(touches));
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('leaves out the thousands that lie elsewhere', () => {
  const gaps = Array.from({ length: 5000 }, (_, k) => ({ from: 2 * k, to: 2 * k + 1 }));
  expect(near(gaps, { from: 101, to: 102 })).toEqual([gaps[50], gaps[51]]);
});
