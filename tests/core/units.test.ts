import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findUnit, fromSi, parseQuantity, parseUnit, sameDimension, toSi } from '../../core/units.js';

// Conversion factors to seven figures, as NIST Special Publication 811 tabulates them.
test.each([
  ['1 psi', 6894.757, 'Pa'],
  ['1 ksi', 6.894757e6, 'Pa'],
  ['1 atm', 101325, 'Pa'],
  ['1 kgf/cm²', 98066.5, 'Pa'],
  ['1 lbf', 4.448222, 'N'],
  ['1 lbf·in', 0.1129848, 'N·m'],
  ['1 ft-lbf', 1.355818, 'N·m'],
  ['1 lbf·in·s²', 0.1129848, 'kg·m²'],
  ['1 lb ft^2', 0.04214011, 'kg·m²'],
  ['1 slug', 14.5939, 'kg'],
  ['1 hp', 745.6999, 'W'],
  ['1 gpm', 6.30902e-5, 'm³/s'],
  ['1 in³', 1.638706e-5, 'm³'],
  ['1 rpm', 0.1047198, 'rad/s'],
  ['1°', 0.01745329, 'rad'],
  ['1 knot', 0.5144444, 'm/s'],
  ['1 mph', 0.44704, 'm/s'],
  ['1 KM/H', 0.2777778, 'm/s'],
  ['1 ft/s2', 0.3048, 'm/s²'],
  ['1 g', 9.80665, 'm/s²'],
  ['212 °F', 373.15, 'K'],
  ['−40 ºC', 233.15, 'K'],
  ['0,6m', 0.6, 'm'],
  ['5 μs', 5e-6, 's'],
  ['2.5 %', 0.025, ''],
])('%s is %d %s', (text, value, unit) => {
  const quantity = parseQuantity(text);
  expect(quantity.value / value).toBeCloseTo(1, 6);
  expect(quantity.unit).toBe(unit);
});

test('rpm is not Hz, and a pound is not a force', () => {
  expect([sameDimension('rpm', 'Hz'), sameDimension('lb', 'N')]).toEqual([false, false]);
});

test.each(['mPa', 'mW', 'Mm', 'nm', 'mNm', 'mPa·s', 'psia', 'bar/', '.', '()', 'constructor'])(
  '%s is not taken for another unit',
  (text) => expect(findUnit(text)).toBeUndefined(),
);

test.each([
  ['1,250 bar', /ambiguous; write 1250 or 1.25/],
  ['1 800 psi', /unknown unit/],
  ['1800', /has no unit/],
  ['3 m', /is a length, but a pressure is needed/],
  ['1e999 bar', /not a number/],
  ['1e308 bar', /too large/],
])('%s is refused as a pressure', (text, message) => expect(() => parseQuantity(text, 'bar')).toThrow(message));

const symbol = fc.constantFrom('psi', 'bar', 'in', 'ft', 'lbf', 'daN', 'rpm', 'ms', 'gal', 'kJ', 'deg');

test('a value comes back from SI as it went in', () => {
  const unit = fc.oneof(symbol, fc.constantFrom('°C', '°F')).map(parseUnit);
  fc.assert(
    fc.property(fc.double({ min: -1e6, max: 1e6, noNaN: true }), unit, (value, u) => {
      expect(fromSi(toSi(value, u), u)).toBeCloseTo(value, 8);
    }),
    { seed: 1 },
  );
});

test('a compound unit is the product of its parts, in any order', () => {
  fc.assert(
    fc.property(symbol, symbol, symbol, (a, b, c) => {
      const [x, y, z] = [a, b, c].map((name) => parseUnit(name).factor);
      expect(parseUnit(`${a}·${b}/${c}²`).factor / ((x * y) / z ** 2)).toBeCloseTo(1, 12);
      expect(sameDimension(`${a}·${b}/${c}`, `${c}^-1 ${b}*${a}`)).toBe(true);
    }),
    { seed: 1 },
  );
});

test('any text is a unit of finite, positive size or no unit at all', () => {
  const text = fc.string({ unit: fc.constantFrom(...'mskN/·^-()19² ', 'ns9', 'MJ9'), maxLength: 16 });
  fc.assert(
    fc.property(text, (written) => {
      const factor = findUnit(written)?.factor ?? 1;
      return factor > 0 && Number.isFinite(factor);
    }),
    { seed: 1, numRuns: 1000 },
  );
});
