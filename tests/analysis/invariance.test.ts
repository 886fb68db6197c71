import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Recording } from '../../core/run/recording.js';
import type { Event } from '../../core/run/result.js';
import { MANOEUVRES } from '../../fixtures/simulators/generic-manoeuvres.js';
import { HABITS } from '../../fixtures/simulators/habits.js';
import { alter } from '../support/motion-law.js';
import { kindsOf, NO_COMMANDS, play, type Scenario } from '../support/scenarios.js';

// A failure is not shrunk: each try is a whole analysis, and the first is already small.
const RUNS = { seed: 12, numRuns: 20, endOnFailure: true };

const seeds = fc.nat(1e6);
const commands = fc.constantFrom({}, NO_COMMANDS);
const oneOrNone = (names: string[]) => fc.constantFrom([], ...names.map((name) => [name]));
const runsOf = (names: string[]) => fc.record({ scenarios: oneOrNone(names), channels: commands });
const runs = runsOf(Object.keys(MANOEUVRES));
const between = (low: number, high: number) => fc.noBias(fc.nat(1e4)).map((n) => low + ((high - low) * n) / 1e4);

/** The same events, with each metric within what `allowed` makes of its two uncertainties. */
function expectAlike(before: readonly Event[], after: readonly Event[], allowed = (a, b) => Math.max(a, b)) {
  expect(before.length).toBeGreaterThan(0);
  expect(kindsOf({ events: after })).toEqual(kindsOf({ events: before }));
  for (const [i, { kind, metrics }] of before.entries()) {
    for (const [name, was] of Object.entries(metrics)) {
      const is = after[i].metrics[name];
      const message = `${kind} ${name} was ${was.value} ± ${was.uncertainty}, and is ${is?.value} ± ${is?.uncertainty}`;
      expect(Math.abs(is?.value - was.value), message).toBeLessThanOrEqual(allowed(was.uncertainty, is?.uncertainty));
    }
  }
}

test('a wild reading changes no metric', () => {
  const wild = fc.oneof(between(2.5, 8), between(-8, -2.5), fc.constant(0xffff));
  fc.assert(
    fc.property(runs, seeds, between(0, 1), wild, (run, seed, where, reading) => {
      const { recording, judge } = play(run, seed);
      const at = Math.round(where * (recording.channels.get('speed').time.length - 1));
      const spoilt = alter(recording, ['speed'], (value, _, i) => (i === at ? reading : value));
      expectAlike(judge().events, judge([], spoilt).events);
    }),
    RUNS,
  );
});

function joined(first: Recording, second: Recording): Recording {
  const channels = [...first.channels].map(([name, channel]) => {
    const { time, values } = second.channels.get(name);
    const shift = channel.time.at(-1) + time[1];
    return [
      name,
      {
        ...channel,
        time: Float64Array.from([...channel.time, ...time.map((moment) => moment + shift)]),
        values: Float64Array.from([...channel.values, ...values]),
      },
    ] as const;
  });
  return { ...first, channels: new Map(channels) };
}

test('a faster run afterwards changes no metric', () => {
  const endingAtRest = runsOf(Object.keys(MANOEUVRES).filter((name) => name !== 'creep'));
  fc.assert(
    fc.property(endingAtRest, seeds, between(1.5, 7.5), (run, seed, speed) => {
      const { recording, judge } = play(run, seed);
      const before = judge().events;
      const after = judge([], joined(recording, play({ channels: run.channels, speed }, seed).recording)).events;
      expectAlike(before, after.slice(0, -2));
      expect(kindsOf({ events: after.slice(-2) })).toEqual(['start', 'stop']);
    }),
    RUNS,
  );
});

test('running the other way changes only the direction', () => {
  fc.assert(
    fc.property(runs, seeds, (run, seed) => {
      const { recording, judge } = play(run, seed);
      const reversed = alter(recording, ['speed'], (value) => -value);
      const [forward, reverse] = [judge().events, judge([], reversed).events];
      expectAlike(forward, reverse);
      expect(forward.map(({ direction }) => direction)).toEqual(forward.map(() => 'forward'));
      expect(reverse.map(({ direction }) => direction)).toEqual(reverse.map(() => 'reverse'));
    }),
    RUNS,
  );
});

test('sampling the same run at another rate changes no metric', () => {
  fc.assert(
    fc.property(runs, seeds, between(100, 600), (run, seed, rate) => {
      const { recording, judge } = play(run, seed);
      const rates = [...recording.channels.keys()].map((name) => [name, { rate: `${rate} Hz` }]);
      const resampled = play({ ...run, channels: { ...run.channels, ...Object.fromEntries(rates) } }, seed);
      // Each has noise and timing errors of its own, so their intervals need only meet.
      expectAlike(judge().events, resampled.judge().events, (a, b) => a + b);
    }),
    RUNS,
  );
});

const awkward = (rig: Scenario['rig'], manoeuvres: string[], habits: string[]) =>
  fc
    .tuple(oneOrNone(manoeuvres), fc.subarray(habits, { maxLength: 3 }), commands)
    .map(([manoeuvre, some, channels]) => ({ rig, scenarios: [...manoeuvre, ...some], channels }));

test('no event ends before it begins, overlaps another of its kind, or has a negative magnitude', () => {
  const habits = Object.keys(HABITS);
  const anyRun = fc.oneof(
    awkward(
      'generic',
      Object.keys(MANOEUVRES),
      habits.filter((name) => name !== 'back-pressure'),
    ),
    awkward('dynamometer', ['no-plateau', 'two-stage', 'shelf', 'anti-skid'], habits),
  );
  fc.assert(
    fc.property(anyRun, seeds, (run, seed) => {
      const ends = new Map<string, number>();
      for (const { kind, start_s, end_s, metrics } of play(run, seed).judge().events) {
        expect(end_s, `the end of a ${kind}`).toBeGreaterThanOrEqual(start_s);
        expect(start_s, `the onset of a ${kind}`).toBeGreaterThanOrEqual(ends.get(kind) ?? -Infinity);
        ends.set(kind, end_s);
        // A brake that bites harder as it goes has a negative fade.
        const { fade: _, ...magnitudes } = metrics;
        for (const [name, { value }] of Object.entries(magnitudes)) expect(value, name).toBeGreaterThanOrEqual(0);
      }
    }),
    { ...RUNS, numRuns: 50 },
  );
});
