import { expect, test } from 'vitest';
import { analyse, analyseReadings, planOf } from '../../analysis/index.js';
import { ownBench, recordingFrom, through } from '../support/own-bench.js';

const P = 'p: { unit: bar, range: [0 bar, 400 bar], accuracy: 0.25 % of reading }, go_command: {}';
const bar = (at, more = {}) => ({ unit: 'bar', at, noise: 0.1, ...more });
const spansOf = ({ events }) => events.map(({ start_s, end_s }) => [start_s, end_s]);
const near = (spans, digits = 1) => spans.map((span) => span.map((time) => expect.closeTo(time, digits)));
const reasonsOf = ({ findings }) => findings.filter(({ effect }) => effect !== 'reported').map(({ reason }) => reason);

function windowed(window, laws, { seconds = 20, limit = 'min: 1 bar', formula = 'mean(p)', seed = 1 } = {}) {
  const more = `requirements: [{ metric: m, ${limit}, source: Test }]`;
  const bench = ownBench({
    channels: P,
    windows: `w: { ${window} }`,
    metrics: `m: { window: w, unit: bar, formula: "${formula}" }`,
    more,
  });
  return analyse(recordingFrom(seconds, laws, seed), bench);
}

const TWO_HUMPS = through([1, 0], [3, 100], [6, 100], [8, 0], [11, 0], [13, 100], [14, 100], [16, 0]);
const GO = { unit: '', at: (t) => Number(t % 5 >= 1 && t % 5 < 3) };

test.each([
  [
    'while: p > 50 bar',
    [
      [2, 7],
      [12, 15],
    ],
  ],
  ['while: p > 50 bar, skip: 1 s, at_least: 3 s', [[3, 7]]],
  [
    'while: p > 25 bar and p < 75 bar',
    [
      [1.5, 2.5],
      [6.5, 7.5],
      [11.5, 12.5],
      [14.5, 15.5],
    ],
  ],
  [
    'while: p >= 50 bar and not go_command',
    [
      [3, 6],
      [13, 15],
    ],
  ],
  [
    'while: go_command or p > 75 bar',
    [
      [1, 8],
      [11, 14.5],
      [16, 18],
    ],
  ],
  [
    'from: p > 75 bar, to: p < 25 bar',
    [
      [2.5, 7.5],
      [12.5, 15.5],
    ],
  ],
  [
    'from: p > 50 bar, skip: 1 s, lasts: 2 s',
    [
      [3, 5],
      [13, 15],
    ],
  ],
  [
    'from: go_command, lasts: 7 s',
    [
      [1, 8],
      [11, 18],
    ],
  ],
  [
    'every: go_command',
    [
      [1, 6],
      [6, 11],
      [11, 16],
    ],
  ],
  [
    'steady: p, within: 1 bar, at_least: 2 s',
    [
      [3, 6],
      [8, 11],
      [16, 20],
    ],
  ],
])('the window { %s }', (window, spans) => {
  expect(spansOf(windowed(window, { p: bar(TWO_HUMPS), go_command: GO }))).toEqual(near(spans));
});

test.each([
  ['white', { noise: 1 }],
  ['filtered', { noise: 0.5, slow: 5 }],
  ['coarse steps and', { noise: 0.3, step: 1 }],
])('%s noise on a slow crossing never splits a window', (_, habit) => {
  for (let seed = 0; seed < 25; seed++) {
    const p = bar(through([0, 0], [2, 90], [22, 110], [42, 90], [44, 0]), { rate: 100, ...habit });
    const [span, ...others] = spansOf(windowed('while: p > 100 bar', { p }, { seconds: 46, seed }));
    expect(others, `seed ${seed}`).toEqual([]);
    expect(Math.max(Math.abs(span[0] - 12), Math.abs(span[1] - 32))).toBeLessThan(1.2);
  }
});

test('what rests on its threshold is not above it, and a contact that bounces is one pulse', () => {
  expect(spansOf(windowed('while: p > 0 bar', { p: bar(TWO_HUMPS, { rate: 500 }) }))).toEqual(
    near([
      [1, 8],
      [11, 16],
    ]),
  );
  const go_command = {
    unit: '',
    rate: 1000,
    at: (t) => Number(t >= 2 && t < 6 && !(t < 2.008 && Math.round(t * 1000) % 3 === 1)),
  };
  expect(spansOf(windowed('while: go_command', { p: bar(TWO_HUMPS), go_command }))).toEqual(near([[2, 6]], 3));
});

test('a slow ramp is no plateau', () => {
  const p = bar(through([0, 0], [30, 90], [40, 90]));
  expect(spansOf(windowed('steady: p, within: 2 bar', { p }, { seconds: 40 }))).toEqual(near([[30, 40]], 0));
});

test('each statistic of a ramp from 100 to 200 bar in 10 s', () => {
  const due = {
    mean: 150,
    min: 100,
    max: 200,
    first: 100,
    last: 200,
    rms: Math.sqrt(70000 / 3),
    sd: 100 / Math.sqrt(12),
  };
  const metrics = [
    ...Object.keys(due).map((name) => `${name}_p: { window: w, unit: bar, formula: ${name}(p) }`),
    'rise: { window: w, unit: bar/s, formula: slope(p) }, area: { window: w, unit: bar·s, formula: integral(p) }',
    'length: { window: w, unit: s, formula: duration() }, ratio: { unit: "%", formula: first_p / last_p }',
    'top: { unit: bar, formula: max(p) }, share: { window: w, formula: mean_p / top }',
  ].join(', ');
  const laws = {
    p: bar((t) => 80 + 10 * t, { noise: 0.02, rate: 200 }),
    go_command: { unit: '', rate: 200, at: (t) => Number(t >= 2 && t < 12) },
  };
  const { events } = analyse(
    recordingFrom(22, laws),
    ownBench({ channels: P, windows: 'w: { while: go_command }', metrics }),
  );
  const [{ metrics: found }, whole] = events;
  for (const [name, value] of Object.entries(due))
    expect(found[`${name}_p`].value / 1e5 / value, name).toBeCloseTo(1, 2);
  expect(found).toMatchObject({
    rise: { value: expect.closeTo(1e6, -3), unit: 'Pa/s' },
    area: { value: expect.closeTo(1.5e8, -5) },
    length: { value: expect.closeTo(10, 6) },
    ratio: { value: expect.closeTo(0.5, 3), unit: '1' },
    share: { value: expect.closeTo(0.5, 3) },
  });
  // The gain is the same error in both, so it cancels.
  expect(found.ratio.contributions.filter(({ source, standard }) => source === 'accuracy' && standard > 1e-6)).toEqual(
    [],
  );
  expect(whole).toMatchObject({ kind: 'run', start_s: 0, end_s: 22 });
});

const HELD = through([1, 0], [2, 200], [18, 190], [19, 0]);
test.each([
  ['is absent', 'while: p > 300 bar', bar(HELD), 'invalid', 'no-window'],
  ['is one too few', 'while: p > 100 bar, expect: 2', bar(HELD), 'invalid', 'window-count'],
  ['is cut short', 'from: p > 100 bar, lasts: 60 s', bar(HELD), 'invalid', 'ends-inside'],
  ['began before the recording', 'while: p > 100 bar', bar((t) => HELD(t + 5)), 'invalid', 'begins-inside'],
  ['has a gap', 'while: p > 100 bar', bar(HELD, { keep: (t) => t < 8 || t > 9 }), 'invalid', 'gap-long'],
  ['is saturated', 'while: p > 100 bar', bar((t) => Math.min(400, 2.1 * HELD(t)), { noise: 0 }), 'invalid', 'clipped'],
  ['has a dead sensor', 'while: go_command', bar(() => 0), 'invalid', 'dead'],
  ['has too few samples', 'while: go_command', bar(HELD, { rate: 2 }), 'inconclusive', 'undersampled'],
  ['is over before its skipped time', 'while: p > 100 bar, skip: 18 s', bar(HELD), 'inconclusive', undefined],
])('a window that %s cannot pass', (_, window, p, verdict, reason) => {
  const result = windowed(window, { p, go_command: GO }, { limit: 'max: 500 bar' });
  expect(result.verdict).toBe(verdict);
  if (reason) expect(reasonsOf(result)).toContain(reason);
});

test('a lone reading that may be real, or a formula with no value, cannot pass', () => {
  const withOne = (value) => ({ p: bar((t) => (t === 10 ? value : HELD(t))) });
  const judged = (value, formula, limit) =>
    windowed('while: p > 50 bar, skip: 1 s, at_least: 1 s', withOne(value), { formula, limit }).verdict;
  expect(judged(195, 'max(p)', 'max: 250 bar')).toBe('pass');
  expect(judged(300, 'max(p)', 'max: 250 bar')).toBe('inconclusive');
  expect(judged(300, 'max(p) - first(p)', 'max: 50 bar')).toBe('inconclusive');
  expect(judged(195, 'mean(sqrt((p - 195 bar) * 1 bar))', 'max: 250 bar')).toBe('inconclusive');
});

test('a rise of temperature is a difference, and so is its limit', () => {
  const metrics = 'rise: { unit: °C, formula: last(t) - first(t) }, hottest: { unit: °F, formula: max(t) }';
  const more = 'requirements: [{ metric: rise, max: 25 °C, source: Test }]';
  const bench = ownBench({ channels: 't: { unit: °C, accuracy: 1 °C }', metrics, more });
  const result = analyse(recordingFrom(20, { t: { unit: '°C', at: (t) => 20 + 1.5 * t, noise: 0.02 } }), bench);
  expect(result.checks).toMatchObject([{ value: expect.closeTo(30, 1), max: 25, unit: 'ΔK', verdict: 'fail' }]);
  expect(result.events[0].metrics.hottest).toMatchObject({ value: expect.closeTo(323.15, 0), unit: 'K' });
});

const STROKES = through([1, 0], [1.2, 100], [4, 100], [4.2, 0], [5, 0], [5.2, -150], [7, -150], [7.2, 0]);

test('the two directions are kept apart in statistics, predictions and requirements', () => {
  const more = `settings: { supply: 6 L/min }
    predictions: { steady_speed: [{ direction: forward, value: supply / cap }, { direction: reverse, value: supply / ring }] }
    requirements: [{ metric: steady_speed, direction: reverse, min: 0.9 * supply / ring, source: Test }]`;
  const constants = 'cap: 10 cm², ring: cap * 2 / 3';
  const bench = ownBench({
    name: 'motion',
    constants,
    channels: 'speed: { unit: mm/s, accuracy: 0.5 % of reading }',
    metrics: '',
    more,
  });
  const recording = recordingFrom(8, { speed: { unit: 'mm/s', at: STROKES, noise: 0.2, rate: 100 } });
  const result = analyse(recording, bench);
  expect(result.summary).toMatchObject({
    steady_speed: { mean: expect.closeTo(0.1, 3), direction: 'forward', n: 1 },
    'reverse.steady_speed': { mean: expect.closeTo(0.15, 3), n: 1 },
  });
  expect(result.comparisons.map(({ event, agrees }) => [event, agrees])).toEqual([
    [0, true],
    [2, true],
  ]);
  expect(result.checks).toMatchObject([{ event: 2, min: expect.closeTo(0.135, 9), verdict: 'pass' }]);
  expect(result.workings[1].inputs.map(({ name, text }) => `${name} = ${text}`)).toEqual([
    'supply = 6 L/min',
    'ring = cap * 2 / 3',
    'cap = 10 cm²',
  ]);
  expect(analyse(recording, bench, { settings: { supply: '2 gpm' } }).verdict).toBe('fail');
  expect(() => planOf(bench, 'motion', { supply: '6 bar' })).toThrow('a flow is needed');
});

test("a computed channel serves in a role, with its inputs' and its constants' errors", () => {
  const channels =
    'drum: { unit: rpm, accuracy: 0.3 % of reading }, rope: { unit: m/s, role: speed, formula: drum * radius / rad }';
  const bench = ownBench({
    name: 'motion',
    constants: 'radius: { value: 200 mm, accuracy: 0.4 % }',
    channels,
    metrics: '',
  });
  const drum = { unit: 'rad/s', at: through([1, 0], [2, 10], [5, 10], [7, 0]), noise: 0.002, rate: 200 };
  const { steady_speed } = analyse(recordingFrom(9, { drum }), bench).events[0].metrics;
  // 0.3 % and 0.4 % in quadrature, each rectangular, with k = 2.
  expect(steady_speed).toMatchObject({
    value: expect.closeTo(2, 3),
    uncertainty: expect.closeTo((2 * 2 * 0.005) / Math.sqrt(3), 3),
    channels: ['drum'],
  });
  const gapped = analyse(recordingFrom(9, { drum: { ...drum, keep: (t) => t < 5.5 || t > 6 } }), bench);
  expect(reasonsOf(gapped)).toContain('gap-long');
});

test('cycles are counted, and drift across them is a finding', () => {
  const cycled = (perCycle) => {
    const p = bar((t) => (200 - perCycle * Math.floor(t / 5)) * through([1, 0], [1.5, 1], [3, 1], [3.5, 0])(t % 5));
    return windowed('every: go_command', { p, go_command: GO }, { seconds: 102, formula: 'max(p)' });
  };
  expect(cycled(1)).toMatchObject({ cycles: 20, verdict: 'pass' });
  expect(cycled(1).findings.find(({ code }) => code === 'drift').details.size.value / 1e5).toBeCloseTo(-19, 0);
  expect(cycled(0).findings.map(({ code }) => code)).not.toContain('drift');
});

test('a table of readings gives the metrics that follow from its columns', () => {
  const metrics = 'before: { unit: bar }, after: { unit: bar }, drop: { unit: bar, formula: before - after }';
  const bench = ownBench({ channels: '', metrics, more: 'requirements: [{ metric: drop, max: 5 bar, source: Test }]' });
  const column = (...values) => ({ unit: 'Pa', givenUnit: 'bar', values: values.map((value) => value * 1e5) });
  const columns = new Map([
    ['before', column(200, 200)],
    ['after', column(197, 193)],
  ]);
  const { checks } = analyseReadings({ startUs: null, findings: [], columns }, bench);
  expect(checks.map(({ value, verdict }) => [value, verdict])).toEqual([
    [3e5, 'pass'],
    [7e5, 'fail'],
  ]);
});

test('a plateau that sags within its band is one', () => {
  const p = bar(through([0, 0], [1, 101.5], [11, 98.5], [12, 0]));
  expect(spansOf(windowed('steady: p, within: 2 bar, at_least: 5 s', { p }, { seconds: 14 }))).toEqual(near([[1, 11]]));
});

test('what may hide between the samples of a jump can only take an extreme further', () => {
  const laws = { p: bar((t) => 200 * GO.at(t)), go_command: GO };
  const judged = (formula, limit) => windowed('every: go_command', laws, { formula, limit });
  expect([judged('max(p)', 'min: 180 bar').verdict, judged('min(p)', 'max: 5 bar').verdict]).toEqual(['pass', 'pass']);
  for (const result of [judged('max(p)', 'max: 220 bar'), judged('min(p)', 'min: -5 bar')]) {
    expect([result.verdict, ...new Set(reasonsOf(result))]).toEqual(['inconclusive', 'may-lie-between']);
  }
});

test('ripple at the frequency of the mains may be real', () => {
  const p = bar((t) => 200 + 3 * Math.sin(2 * Math.PI * 50 * t), { rate: 2000 });
  const swing = { formula: 'max(p) - min(p)', limit: 'max: 5.9 bar', seconds: 4 };
  expect(windowed('while: go_command', { p, go_command: GO }, swing).verdict).toBe('inconclusive');
});

test('a sensor that never changes gives a level, and no drop', () => {
  const laws = { p: bar(() => 200, { noise: 0 }), go_command: GO };
  expect(windowed('while: go_command', laws).verdict).toBe('pass');
  expect(windowed('while: go_command', laws, { formula: 'first(p) - last(p)', limit: 'max: 5 bar' }).verdict).toBe(
    'invalid',
  );
});

test('a speed that is the filtered rate of a position gives one start and one stop', () => {
  const channels =
    'x: { unit: mm, accuracy: 0.1 mm }, v: { unit: mm/s, role: speed, formula: "lowpass(rate(x), 10 Hz)" }';
  const at = (t) =>
    t < 1 ? 0 : t < 2 ? 50 * (t - 1) ** 2 : t < 5 ? 100 * t - 150 : 400 - 50 * Math.max(0, 6 - t) ** 2;
  const { events } = analyse(
    recordingFrom(8, { x: { unit: 'mm', at, noise: 0.01, rate: 200 } }),
    ownBench({ name: 'motion', channels, metrics: '' }),
  );
  expect(events.map(({ metrics }) => (metrics.steady_speed ?? metrics.braking_distance).value)).toEqual([
    expect.closeTo(0.1, 3),
    expect.closeTo(0.05, 2),
  ]);
});

test('jumps between levels with no noise on them are not taken for noise', () => {
  const p = bar((t) => (t < 10 ? 50 : t < 20 ? 120 : 200), { noise: 0 });
  const stairs = windowed('steady: p, within: 2 bar', { p }, { seconds: 30 });
  expect(stairs.checks.map(({ value }) => value / 1e5)).toEqual(
    [50, 120, 200].map((level) => expect.closeTo(level, 3)),
  );
  const square = windowed('while: p > 100 bar', { p: bar((t) => 5 + 195 * GO.at(t), { noise: 0 }) });
  expect([square.verdict, square.events.length]).toEqual(['pass', 4]);
});
