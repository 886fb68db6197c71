import fc from 'fast-check';
import { expect, test } from 'vitest';
import { jsonPieces } from '../../core/json.js';

const item = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constant(undefined), fc.date());
const longList = fc
  .tuple(fc.array(item, { minLength: 1 }), fc.constantFrom(100, 101, 200, 250))
  .map(([some, length]) => Array.from({ length }, (_, i) => some[i % some.length]));

test('the pieces are the very text of JSON.stringify, which stored hashes rest on', () => {
  const object = fc.dictionary(fc.string(), fc.oneof(item, longList), { maxKeys: 4, noNullPrototype: true });
  fc.assert(
    fc.property(fc.oneof(object, item, longList), (value) => {
      expect([...jsonPieces(value)].join('')).toBe(`${JSON.stringify(value, null, 2)}\n`);
    }),
    { seed: 1, numRuns: 300 },
  );
});
