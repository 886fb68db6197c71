import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { adjustmentsOf } from '../../core/bench/adjustment.js';
import { watchedBench } from '../../lab/console/live-channels.js';
import { ChannelEntry } from '../../lab/sensors/saving.js';
import { unsteadiness } from '../../lab/sensors/steadiness.js';
import { changedYaml } from '../../lab/site/bench-edit.js';
import { benchOf, benchText } from '../support/live.js';

const series = (at: (share: number, i: number) => number, n = 200) => Array.from({ length: n }, (_, i) => at(i / n, i));

test.each([{}, { span: 100 }, { span: 100, accuracy: 0.1 }])(
  'noise is steady and movement is not, given %j',
  (scale) => {
    let seed = 1;
    const noise = () => {
      seed = (seed * 48271) % 2147483647;
      return seed / 2147483647 - 0.5;
    };
    for (let trial = 0; trial < 100; trial++) {
      expect(
        unsteadiness(
          series(() => 7 + noise()),
          scale,
        ),
      ).toBeUndefined();
      for (const moving of [(t) => 3 * t, (t) => (t > 0.8 ? 3 : 0), (t) => 5 * Math.cos(4 * Math.PI * t)]) {
        expect(
          unsteadiness(
            series((t) => moving(t) + noise()),
            scale,
          ),
        ).toBeDefined();
      }
    }
    expect(
      unsteadiness(
        series(() => 0.1),
        scale,
      ),
    ).toBeUndefined();
  },
);

test('a reading may flip by one step, and noise may not fill the span', () => {
  expect(
    unsteadiness(
      series((t) => (t < 0.5 ? 0.3 : 0.4)),
      { step: 0.1 },
    ),
  ).toBeUndefined();
  expect(
    unsteadiness(
      series((_, i) => 10 * (i % 2)),
      { span: 100 },
    ),
  ).toMatchObject({ allowed: 1 });
});

test.each(['a', 'b'])('sensors that share their text do not share the zero of %s', (name) => {
  const shared = [
    'a: &c { unit: bar, conversion: { tare: 1 bar } }\n  b: *c',
    'a: { unit: bar, conversion: &c { tare: 1 bar } }\n  b: { unit: bar, conversion: *c }',
  ];
  for (const channels of shared) {
    const text = changedYaml(benchText(`channels:\n  ${channels}\n`), (document) =>
      new ChannelEntry(document, name).amend({ tare: '2 bar' }),
    );
    const { a, b } = parse(text).channels;
    expect([a.conversion.tare, b.conversion.tare]).toEqual(name === 'a' ? ['2 bar', '1 bar'] : ['1 bar', '2 bar']);
  }
});

test('a zeroing stands only while its tare does', () => {
  const withTare = (tare: string) =>
    adjustmentsOf(
      benchOf(
        `channels:\n  t: { unit: °F, conversion: { tare: ${tare} }, zeroed: { at: 2026-03-31T08:15:00Z, tare: 1.8 °F } }`,
      ).channels.get('t'),
    );
  expect(withTare('1.8 °F').zeroed.tare).toBeCloseTo(1, 9);
  expect(withTare('2 °F')).toEqual({});
});

test('speed and ΔP are added for watching only where the bench has none of its own', () => {
  const computed = (more: string) => [
    ...watchedBench(
      benchOf(
        `channels:\n  position: { unit: deg }\n  pressure_in: { unit: psi }\n  pressure_out: { unit: bar }\n${more}`,
      ),
    ).computed.keys(),
  ];
  expect(computed('')).toEqual(['speed', 'delta_p']);
  expect(computed('  speed: { unit: rpm }\n  rise: { formula: pressure_out - pressure_in, unit: bar }')).toEqual([
    'rise',
  ]);
});
