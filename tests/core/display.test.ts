import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseUnit } from '../../core/units.js';
import {
  formatDeviation,
  formatLimits,
  formatNumber,
  formatQuantity,
  roundToUncertainty,
} from '../../core/wording/display.js';

test.each([
  [{ value: 255.504, unit: 'm', uncertainty: 0.611 }, 'en', 'si', '255.50 ± 0.62 m'],
  [{ value: 255.504, unit: 'm', uncertainty: 0.611 }, 'es', 'si', '255,50 ± 0,62 m'],
  [{ value: 5.4321, unit: 's', uncertainty: 0.0996 }, 'en', 'si', '5.43 ± 0.10 s'],
  [{ value: 8765, unit: 'N·m', uncertainty: 123 }, 'en', 'si', '8770 ± 130 N·m'],
  [{ value: 2, unit: 's', uncertainty: null }, 'en', 'si', '2.000 s'],
  [{ value: 9.99996, unit: 's', uncertainty: null }, 'en', 'si', '10.00 s'],
  [{ value: 0.0254, unit: 'm' }, 'en', 'si', '25.4 mm'],
  [{ value: 0.0254, unit: 'm' }, 'en', 'us', '1 in'],
  [{ value: 3.048, unit: 'm/s²' }, 'en', 'us', '10 ft/s²'],
  [{ value: 101325, unit: 'Pa' }, 'en', 'us', '14.7 psi'],
  [{ value: 2655e3, unit: 'J' }, 'en', 'si', '2655 kJ'],
  [{ value: Math.PI, unit: 'rad' }, 'en', 'si', '180°'],
  // An uncertainty is a difference: 1 K is 1.8 °F, with no offset.
  [{ value: 373.15, unit: 'K', uncertainty: 1 }, 'en', 'us', '212.0 ± 1.8 °F'],
])('%j in %s and %s units is %s', (quantity, language, units, text) => {
  expect(formatQuantity(quantity, { language, units })).toBe(text);
});

test('limits, deviations and zero', () => {
  const mm = parseUnit('mm');
  expect(formatLimits(0.08, 0.12, mm, 'en')).toBe('80 – 120 mm');
  expect(formatLimits(null, 0.0125, mm, 'es')).toBe('≤ 12,5 mm');
  expect(formatLimits(0, null, mm, 'en')).toBe('≥ 0 mm');
  expect([formatDeviation(0.119, 'en'), formatDeviation(-0.05, 'es')]).toEqual(['+11.9 %', '−5,0 %']);
  expect(formatNumber(-0.001, 2, 'en')).toBe('0.00');
});

test('rounding never shrinks an uncertainty, and moves the value by a small part of it', () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(between(-1e6, 1e6), between(1e-6, 1e5), (value, uncertainty) => {
      const shown = roundToUncertainty(value, uncertainty, parseUnit('m'), 'en');
      expect(Number(shown.uncertainty)).toBeGreaterThanOrEqual(uncertainty * (1 - 1e-9));
      expect(Number(shown.uncertainty)).toBeLessThanOrEqual(uncertainty * 1.1);
      expect(Math.abs(Number(shown.value) - value)).toBeLessThanOrEqual(Number(shown.uncertainty) * 0.0501);
      expect(shown.value.split('.')[1]?.length).toBe(shown.uncertainty.split('.')[1]?.length);
    }),
    { seed: 1, numRuns: 500 },
  );
});
