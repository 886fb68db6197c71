import { describe, expect, test } from 'vitest';
import { analyse } from '../../analysis/index.js';
import { Track } from '../../analysis/parts/track.js';
import type { Recording } from '../../core/run/recording.js';
import {
  benchFrom,
  eventsOf,
  FIRST_RISE_S,
  noiseAt,
  PERIOD_S,
  partsOf,
  pulseAt,
  pulseBench,
  pulseRecording,
  recorded,
  wholeFrom,
} from '../support/parts.js';

/** The noise is judged from other samples, which may move an end by a sample or two. */
const TIMING_S = 0.011;
const grave = ({ findings }) => findings.flatMap(({ item }) => (item.effect === 'reported' ? [] : item.reason));
/** Ten lengths that end a part at every tenth of a cycle. */
const lengths = (cycles: number, period: number) => Array.from({ length: 10 }, (_, i) => (cycles + i / 10) * period);

const AXIS = benchFrom(`version: 1
name: axis
rig: generic
channels:
  speed: { unit: m/s, accuracy: 0.5 % of reading }
  drive_command: {}
procedures:
  motion:
    requirements:
      - { metric: braking_distance, max: 0.6 m, source: Example }
      - { metric: acceleration_time, max: 0.7 s, source: Example }
`);

/** Every 4 s: rest for 1 s, up to 2 m/s in 0.5 s, steady for 2 s and down in 0.5 s. Each stop takes 0.5 m. */
const strokeAt = (at: number) => ({
  speed: 2 * Math.max(0, Math.min(1, (at - 1) / 0.5, (4 - at) / 0.5)),
  drive: Number(at >= 1 && at < 3.5),
});

const axisRecording = (seconds: number, at = (time: number) => strokeAt(time % 4)) =>
  recorded(seconds, 200, {
    speed: ['m/s', (time, i) => at(time).speed + 0.002 * noiseAt(i)],
    drive_command: ['', (time) => at(time).drive],
  });

function expectAsUncut(recording: Recording, bench, length_s: number, counts: Record<string, number>) {
  const [parts, uncut] = [partsOf(recording, bench, length_s), analyse(recording, bench)];
  const [whole, events] = [wholeFrom(parts, bench), eventsOf(parts)];
  expect(parts.length).toBeGreaterThan(2);
  expect([whole.counts, grave(whole), whole.verdict]).toEqual([counts, [], uncut.verdict]);
  expect(events.map(({ kind }) => kind)).toEqual(uncut.events.map(({ kind }) => kind));
  for (const [i, { start_s, metrics }] of uncut.events.entries()) {
    expect(Math.abs(events[i].start_s - start_s)).toBeLessThan(0.02);
    for (const [name, { value, uncertainty, unit }] of Object.entries(metrics))
      expect(Math.abs(events[i].metrics[name].value - value), `${name} ${i}`).toBeLessThanOrEqual(
        unit === 's' ? TIMING_S : (uncertainty ?? 0.01 * Math.abs(value)),
      );
  }
  expect(parts.map(({ read }) => read().result.verdict)).not.toContain('pass');
  return whole;
}

describe('wherever in a cycle a part ends, each event is counted once and measured as in the uncut run', () => {
  test.each([
    ['{ every: valve_command, expect: 40 }', 40],
    ['{ every: pressure > 100 bar }', 39],
    ['{ while: pressure > 100 bar }', 40],
    ['{ from: pressure > 100 bar, to: pressure < 20 bar }', 40],
    // Each window takes in three rises, so a part that began counting at the wrong one would be out of step.
    ['{ from: pressure > 100 bar, skip: 0.1 s, lasts: 1.1 s }', 14],
  ])('%s', (window, pulse) => {
    const bench = benchFrom(pulseBench({ window }));
    const recording = pulseRecording({ cycles: 40 }, window.includes('lasts') ? 2 : 0.4);
    for (const length_s of lengths(window.includes('lasts') ? 18 : 11, PERIOD_S))
      expectAsUncut(recording, bench, length_s, { pulse });
  });

  test('plateaus', () => {
    const bench = benchFrom(pulseBench({ window: '{ steady: pressure, within: 2 bar, at_least: 1 s }' }));
    // 260 and 240 bar in turn, 2 s of each.
    const recording = recorded(60, 100, {
      pressure: [
        'Pa',
        (time, i) => 1e5 * (250 + 10 * Math.tanh(8 * Math.sin((Math.PI * time) / 2)) + 0.1 * noiseAt(i)),
      ],
    });
    for (const length_s of lengths(9, 2)) expectAsUncut(recording, bench, length_s, { pulse: 30 });
  });

  test('starts and stops', () => {
    const [bench, recording] = [AXIS, axisRecording(4 * 24 + 1)];
    for (const length_s of lengths(8, 4)) {
      const whole = expectAsUncut(recording, bench, length_s, { start: 24, stop: 24 });
      expect([whole.verdict, whole.cycles]).toEqual(['pass', 24]);
      expect(whole.result.summary.braking_distance).toMatchObject({ n: 24, mean: expect.closeTo(0.5, 1) });
    }
  });
});

test('one bad cycle fails the whole and is named, wherever it falls', () => {
  const bench = benchFrom(pulseBench());
  for (let bad = 1; bad <= 24; bad++) {
    const recording = pulseRecording({ cycles: 24, top: (cycle) => (cycle === bad ? 220 : 250) });
    const { verdict, requirements, result } = wholeFrom(partsOf(recording, bench, 5), bench);
    const [{ item, count, total }] = requirements;
    expect([verdict, count, total, result.events[item.event].number]).toEqual(['fail', 1, 24, bad]);
    expect(item.value / 1e5).toBeCloseTo(220, 0);
  }
});

test('counts and drift are of the whole test', () => {
  // 0.1 bar a cycle is within the sensor's accuracy in any one part, and 6 bar over all.
  const recording = pulseRecording({ cycles: 61, top: (cycle) => 253 - 0.1 * cycle });
  const bench = benchFrom(pulseBench({ window: '{ every: valve_command, expect: 60 }' }));
  const { verdict, findings } = wholeFrom(partsOf(recording, bench, 5), bench);
  const told = Object.fromEntries(findings.map(({ item }) => [item.reason, item.details]));
  expect(verdict).toBe('invalid');
  expect(told['window-count']).toMatchObject({ expected: 60, count: 61 });
  expect(told['drifts-over-cycles']).toMatchObject({ count: 61, size: { value: expect.closeTo(-6e5, -5) } });
});

test('a rig that stands still for several parts after its last cycle still passes', () => {
  const bench = benchFrom(pulseBench({ window: '{ every: valve_command, expect: 15 }' }));
  expect(wholeFrom(partsOf(pulseRecording({ cycles: 15 }, 16), bench, 5), bench)).toMatchObject({
    verdict: 'pass',
    cycles: 15,
  });
});

describe('the whole does not pass', () => {
  const bench = benchFrom(pulseBench());
  const parts = () => partsOf(pulseRecording({ cycles: 30 }), bench, 5);
  const changed = (change) => parts().map((part, i) => (i === 1 ? { ...part, ...change(part) } : part));
  const withContent = (change) => changed(({ read }) => ({ read: () => ({ ...read(), ...change(read()) }) }));

  test.each([
    ['part-missing', () => changed(() => ({ read: () => undefined }))],
    ['part-void', () => changed(() => ({ voided: 'a hose burst' }))],
    ['test-unfinished', () => parts().slice(0, -1)],
    ['part-unlinked', () => parts().toSpliced(1, 1)],
    ['part-unlinked', () => parts().slice(1)],
    ['part-unlinked', () => changed(() => ({ sealed: { run: 'R00002.1', manifest_sha256: 'another' } }))],
    ['part-differs', () => withContent(({ benchText }) => ({ benchText: `${benchText}# eased` }))],
    [
      'seam-disagrees',
      () =>
        withContent(({ result }) => ({
          result: {
            ...result,
            events: [
              ...result.events,
              {
                ...result.events.at(-1),
                start_s: result.events.at(-1).end_s,
                end_s: result.events.at(-1).end_s + PERIOD_S,
              },
            ],
          },
        })),
    ],
  ])('with %s', (reason, spoilt) => {
    expect(wholeFrom(parts(), bench).verdict).toBe('pass');
    const whole = wholeFrom(spoilt(), bench);
    expect([whole.verdict, grave(whole)]).toEqual(['inconclusive', [reason]]);
  });

  test.each([
    ['unexplained-drive', (time: number) => ({ speed: 0, drive: Number(time > 100 && time < 103) })],
    ['ends-at-speed', (time: number) => strokeAt(Math.min(time - 20, 3))],
  ])('with %s in a part that has no event', (reason, later) => {
    const recording = axisRecording(110, (time) => (time < 20 ? strokeAt(time % 4) : later(time)));
    const whole = wholeFrom(partsOf(recording, AXIS, 32), AXIS);
    expect(grave(whole)).toContain(reason);
    expect(whole.verdict).not.toBe('pass');
  });

  test('if a cycle outlasts its part, though that cycle is counted', () => {
    const paused = (time: number) =>
      pulseAt({ cycles: 20 }, time < FIRST_RISE_S + 4.45 ? time : Math.max(FIRST_RISE_S + 4.45, time - 12));
    const recording = recorded(22.7, 500, {
      pressure: ['Pa', (time, i) => 1e5 * (paused(time).bar + 0.1 * noiseAt(i))],
      valve_command: ['', (time) => paused(time).command],
    });
    const whole = wholeFrom(partsOf(recording, bench, 5), bench);
    expect([whole.cycles, whole.verdict, grave(whole)]).toEqual([20, 'inconclusive', ['cycle-across-parts']]);
  });

  test('if the sensor was silent for a while, wherever that was', () => {
    const byPressure = benchFrom(pulseBench({ window: '{ while: pressure > 100 bar }' }));
    const whole = pulseRecording({ cycles: 40 });
    const pressure = whole.channels.get('pressure');
    for (const length of [1.5, 11]) {
      for (let from = 2.2; from < 6; from += PERIOD_S) {
        const heard = (_: number, i: number) => pressure.time[i] < from || pressure.time[i] > from + length;
        const holed = { ...pressure, time: pressure.time.filter(heard), values: pressure.values.filter(heard) };
        const recording = { ...whole, channels: new Map([...whole.channels, ['pressure', holed]]) };
        expect(wholeFrom(partsOf(recording, byPressure, 5), byPressure).verdict, `${from} ${length}`).not.toBe('pass');
      }
    }
  });

  test('on a limit that needs the whole recording at once, but a limit on its highest value is held', () => {
    const verdictWith = (formula: string, max: string) => {
      const limited = benchFrom(
        pulseBench({
          metrics: `overall: { window: run, unit: bar, formula: ${formula} }`,
          limits: `- { metric: overall, max: ${max}, source: Example }`,
        }),
      );
      return wholeFrom(partsOf(pulseRecording({ cycles: 30 }), limited, 5), limited).verdict;
    };
    expect([
      verdictWith('mean(pressure)', '300 bar'),
      verdictWith('max(pressure)', '300 bar'),
      verdictWith('max(pressure)', '200 bar'),
    ]).toEqual(['inconclusive', 'pass', 'fail']);
  });
});

test('a part ends sooner where it would have too many events', () => {
  const bench = benchFrom(pulseBench({ top: 'longest_run: { events: 20 }' }));
  const parts = partsOf(pulseRecording({ cycles: 100 }), bench, 30);
  expect(Math.max(...parts.slice(0, -1).map(({ read }) => read().result.events.length))).toBeLessThanOrEqual(20);
  expect(wholeFrom(parts, bench)).toMatchObject({ verdict: 'pass', cycles: 100 });
});

test('a trend keeps the extremes, the mean and the scatter of any number of cycles in 1,000 blocks', () => {
  const [track, n] = [new Track(), 100_001];
  for (let i = 1; i <= n; i++)
    track.add(i, { value: i, uncertainty: 1, unit: '', contributions: [], channels: [] }, i === 7);
  expect(track.blocks.length).toBeLessThanOrEqual(1000);
  expect(track.blocks.reduce((sum, { count }) => sum + count, 0)).toBe(n);
  expect([track.blocks[0], track.blocks.at(-1).max]).toEqual([
    { first: 1, count: 128, mean: 64.5, min: 1, max: 128, uncertainty: 1, unmet: true },
    n,
  ]);
  // Those of the whole numbers up to n.
  expect([track.mean, track.sd]).toEqual([
    expect.closeTo((n + 1) / 2, 6),
    expect.closeTo(Math.sqrt((n * (n + 1)) / 12), 6),
  ]);
});
