import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseBench } from '../../analysis/index.js';
import { computeChannel } from '../../core/bench/computed.js';
import { InputError } from '../../core/errors.js';
import { checkFormula } from '../../core/formula/check.js';
import { evaluateNumber } from '../../core/formula/evaluate.js';
import { ownBench, recordingFrom } from '../support/own-bench.js';

const NOTHING = { names: [], find: () => undefined };
const worked = (text) => evaluateNumber(checkFormula(text, NOTHING).expression, () => Number.NaN);

test.each([
  ['2 + 3 * 4', 14],
  ['-2^2', -4],
  ['2^3^2', 512],
  ['2^-1', 0.5],
  ['10 - 4 - 3', 3],
  ['pi / 4 * (50 mm)^2', 1.963495e-3],
  ['60 L/min', 1e-3],
  ['5bar', 5e5],
  ['3 m/s^2 * 2 s', 6],
  ['100 N·m * 1500 rpm / rad', 15707.96],
  ['20 cm³/rev * 1500 rpm', 5e-4],
  ['-5 °C', 268.15],
  ['(20 °C + 40 °C) / 2', 303.15],
  ['212 °F - 0 °C', 100],
  ['50 % * 2', 1],
  ['sin(30 °)', 0.5],
  ['sqrt(9 m²) + hypot(3 m, 4 m) + max(1 m, 3 m, 2 m)', 11],
  ['if(1 < 2 and not 3 < 2, 7, 8)', 7],
  ['2 × π − 1', 5.283185],
])('%s is %d in SI', (text, value) => {
  expect(worked(text) / value).toBeCloseTo(1, 5);
});

/** A formula with as few brackets as the rules allow, and its value worked out as it is built. */
const LEVELS = { '+': 1, '-': 1, '*': 2, '/': 2 };
const { tree } = fc.letrec((tie) => ({
  leaf: fc.integer({ min: 1, max: 99 }).map((value) => ({ text: `${value}`, value, level: 3 })),
  pair: fc
    .tuple(tie('tree'), fc.constantFrom(...Object.keys(LEVELS)), tie('tree'), fc.constantFrom('', ' '))
    .map(([a, sign, b, gap]) => {
      const level = LEVELS[sign];
      const text = [a.level < level ? `(${a.text})` : a.text, sign, b.level <= level ? `(${b.text})` : b.text].join(
        gap,
      );
      const value = { '+': a.value + b.value, '-': a.value - b.value, '*': a.value * b.value, '/': a.value / b.value }[
        sign
      ];
      return { text, value, level };
    }),
  tree: fc.oneof({ maxDepth: 5 }, tie('leaf'), tie('pair')),
}));

test('any arithmetic has the value that its tree has', () => {
  fc.assert(
    fc.property(tree, ({ text, value }) => {
      expect(worked(text)).toBe(value);
    }),
    { seed: 15, numRuns: 500 },
  );
});

test('any text is a formula or gets a plain refusal', () => {
  const words = [
    '(',
    ')',
    ',',
    ' ',
    '+',
    '-',
    '^',
    '*',
    '/',
    '<',
    '==',
    '2',
    '1e999',
    '.5',
    'bar',
    'm/s',
    '°C',
    'K',
    'pi',
    'rad',
  ];
  const names = [
    'and',
    'not',
    'min',
    'mean',
    'rate',
    'lowpass',
    'if',
    'duration',
    'sqrt',
    'constructor',
    '__proto__',
    '²',
  ];
  const texts = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.array(fc.constantFrom(...words, ...names)).map((all) => all.join('')),
  );
  fc.assert(
    fc.property(texts, (text) => {
      try {
        expect(typeof worked(text)).toBe('number');
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { seed: 15, numRuns: 3000 },
  );
});

const FILE = `version: 1
name: own
rig: generic
constants:
  bore: 50 mm
  area: pi / 4 * bore^2
channels:
  p: { unit: bar }
  t_in: { unit: °C }
  shaft: { unit: rpm }
  torque: { unit: N·m }
  force: { unit: kN, formula: p * area }
procedures:
  test:
    windows:
      hold: { while: p > 5 bar }
    metrics:
      top: { window: hold, unit: kN, formula: max(force) }
    requirements:
      - { metric: top, max: 200 bar * area, source: Drawing }
`;
const doubling = Array.from({ length: 40 }, (_, i) => `  c${i + 1}: c${i} * c${i}\n`).join('');

test.each([
  [
    'p * area',
    'p * bore',
    /^own.yaml:12: channels.force.formula: gives a quantity in N\/m, but its unit, kN, is of a force \(N\)/,
  ],
  ['kN, formula: p * area', 'kW, formula: torque * shaft', /:12: .*divide by rad, as in torque \* speed \/ rad/],
  ['p * area', 'p + area', /:12: .*adds a pressure \(Pa\) and an area \(m²\)/],
  ['p * area', 'p * aera', /:12: .*"aera" is not a name here; there are .*area/],
  ['p * area', 'process.exit(1)', /:12: .*"process.exit" is not a function/],
  ['p * area', 'force', /:12: .*circle of formulas: force → force/],
  ['bore: 50 mm', 'bore: sqrt(area)', /:5: .*circle of formulas: bore → area → bore/],
  ['bore: 50 mm', 'bore: 50 mm / 0', /:5: .*no finite value/],
  ['p * area', 'mean(p) * area', /:12: .*belongs in a metric/],
  ['p > 5 bar', 'p > 5', /:16: .*compares a pressure \(Pa\) and a pure number/],
  ['p > 5 bar', 'p', /:16: .*needs a comparison or a command/],
  ['p > 5 bar', 't_in - 20 °C > 5 °C', /:16: .*a difference of temperatures is not a temperature/],
  ['p > 5 bar', '1 bar < p < 5 bar', /:16: .*join them with "and"/],
  ['p > 5 bar', '"p > 0,5 bar"', /:16: .*a decimal point/],
  ['while: p > 5 bar', 'from: p > 5 bar', /:16: .*needs one of/],
  ['max(force)', 'force', /:18: .*take a statistic of it, such as mean\(force\)/],
  ['max(force)', 'max(force', /:18: .*needs a closing bracket at its end/],
  ['max(force)', 'top * 2', /:18: .*circle of formulas: top → top/],
  ['max(force)', 'max(mean(force))', /:18: .*not inside another/],
  ['window: hold, unit: kN,', 'window: hold,', /:18: .*gives a force \(N\), but it has no unit/],
  ['window: hold', 'window: hodl', /:18: .*"hodl" is not one of hold/],
  ['200 bar * area', '200 bar * bore', /:20: .*but top is a force/],
  ['p * area', `${'('.repeat(60)}p${')'.repeat(60)}`, /:12: .*nested deeper than the limit of 50/],
  ['p * area', `p * area${' + 0 N'.repeat(200)}`, /:12: .*longer than the limit of 1000/],
  ['  bore: 50 mm\n', `  bore: 50 mm\n  c0: 2\n${doubling}`, /more than the limit of 1000 parts/],
  ['  test:\n', '  motoin: {}\n  test:\n', /:14: procedures.motoin: is not one of motion, start, stop/],
])('%s changed to %s is refused at its line', (from, to, message) => {
  expect(parseBench(FILE, 'own.yaml').constants.get('area').value).toBeCloseTo(1.9635e-3, 7);
  expect(() => parseBench(FILE.replace(from, to), 'own.yaml')).toThrow(message);
});

function computed(formula, unit, laws) {
  const channels = `a: { unit: bar }, b: { unit: bar }, go_command: { active: low }, c: { unit: ${unit}, formula: "${formula}" }`;
  const bench = ownBench({ channels, metrics: 'm: { unit: bar, formula: mean(a) }' });
  const recording = recordingFrom(10, laws);
  return computeChannel(bench, 'c', (name) => recording.channels.get(name));
}

test('inputs are interpolated to the fastest, commands are held, and a gap stays a gap', () => {
  const { time, values } = computed('(a - b) * go_command', 'bar', {
    a: { unit: 'bar', at: (t) => 3 * t, rate: 100 },
    b: { unit: 'bar', at: (t) => t, rate: 10, keep: (t) => t < 4.05 || t > 5.95 },
    go_command: { unit: '', at: (t) => Number(t >= 8), rate: 1 },
  });
  expect(time).toHaveLength(1001 - 199);
  expect(time.filter((t) => t > 4 && t < 6)).toHaveLength(0);
  for (const [i, t] of time.entries()) expect(values[i] / 1e5).toBeCloseTo(t < 8 ? 2 * t : 0, 9);
});

test('rate is the derivative, and lowpass is 3 dB down at its frequency with no delay', () => {
  const wave = { a: { unit: 'bar', at: (t) => Math.sin(2 * Math.PI * 5 * t), rate: 1000 } };
  const [slope, filtered] = [computed('rate(a)', 'bar/s', wave), computed('lowpass(a, 5 Hz)', 'bar', wave)];
  for (let i = 2000; i < 8000; i += 37) {
    const phase = (2 * Math.PI * 5 * i) / 1000;
    expect(slope.values[i] / 1e5 / (10 * Math.PI)).toBeCloseTo(Math.cos(phase), 3);
    expect(filtered.values[i] / 1e5).toBeCloseTo(Math.SQRT1_2 * Math.sin(phase), 3);
  }
});
