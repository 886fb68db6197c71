import fc from 'fast-check';
import { expect, test } from 'vitest';
import { jsonObjects, NotJson } from '../../../ingest/influx/json-objects.js';

const text = fc.string({ unit: fc.constantFrom(...'{}[]"\\\n ,ñ𝜔') });
const value = fc.oneof(text, fc.integer(), fc.array(fc.dictionary(text, text, { maxKeys: 2 }), { maxLength: 2 }));
const object = fc.dictionary(text, value, { maxKeys: 3, noNullPrototype: true });

async function read(pieces: string[]): Promise<unknown[]> {
  const found = [];
  for await (const one of jsonObjects(pieces)) found.push(one);
  return found;
}

test('objects come back whole, whatever parts them and wherever the text is split', async () => {
  const gaps = fc.constantFrom('', '\n', '\r\n');
  const property = fc.asyncProperty(fc.array(object), gaps, fc.array(fc.nat()), async (objects, gap, places) => {
    const whole = objects.map((one) => JSON.stringify(one) + gap).join('');
    const cuts = [0, ...places.map((place) => place % (whole.length + 1)).sort((a, b) => a - b)];
    expect(await read(cuts.map((cut, i) => whole.slice(cut, cuts[i + 1])))).toEqual(objects);
    expect(await read(whole.split('').flatMap((unit) => [unit, '']))).toEqual(objects);
  });
  await fc.assert(property, { seed: 1 });
});

test('an object that is cut anywhere is an error', async () => {
  const property = fc.asyncProperty(object, fc.nat(), async (one, place) => {
    const whole = JSON.stringify(one);
    await expect(read([whole, whole.slice(0, 1 + (place % (whole.length - 1)))])).rejects.toThrow(NotJson);
  });
  await fc.assert(property, { seed: 1 });
});

test.each(['OK', '<p>{}</p>', '[{}]', '"{}"', '{}}', '{} unsupported value', '{},{}', '{a}'])(
  '%s is refused',
  (given) => expect(read([given])).rejects.toThrow(NotJson),
);

test('an object is given before the next piece is asked for', async () => {
  function* pieces() {
    yield '{"a":1}{"b"';
    throw new Error('asked too soon');
  }
  expect((await jsonObjects(pieces()).next()).value).toEqual({ a: 1 });
});
