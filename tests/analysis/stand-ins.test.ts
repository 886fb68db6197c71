import { describe, expect, test } from 'vitest';
import { progressOf } from '../../analysis/history/campaign.js';
import { analyse, parseBench, planOf } from '../../analysis/index.js';
import { finding } from '../../core/run/findings.js';
import { seededRandom } from '../../fixtures/simulators/random.js';
import { campaignRuns, dynamometer, simulatedStop, testPlan } from '../support/campaign.js';
import { lawBench } from '../support/law-bench.js';
import { alter, motionLaw, recordingOf, sample, without } from '../support/motion-law.js';

const SPEED = '\n  speed: { unit: m/s, accuracy: 0.1 % of reading }';

describe('a brake pressure that cannot show the onset', () => {
  // From 0.8 m/s: 0.16 m in the 0.2 s of dead time after the pressure rises, then 0.24 m of slowing.
  const law = motionLaw({ delay: 0.2 });
  const { speed } = Object.fromEntries(sample(law, { speed: {} }).channels);
  const { normal } = seededRandom(1, 'brake');
  const values = speed.time.map((t) => 60e5 * Math.max(0, Math.min(1, (t - law.off) / 0.02)) + 1e4 * normal());
  const sound = recordingOf({ speed, brake_pressure: { time: speed.time, values, unit: 'Pa', givenUnit: 'bar' } });
  const benchWith = (more = '') =>
    lawBench(['metric: braking_distance, max: 0.3 m'], {
      channels: `${SPEED}\n  brake_pressure: { unit: bar, accuracy: 0.5 bar, ${more} }`,
    });
  const unplugged = alter(sound, ['brake_pressure'], () => 1e4 * normal());

  test('the sound recording fails', () => {
    const { verdict, checks } = analyse(sound, benchWith());
    expect([verdict, checks[0].value]).toEqual(['fail', expect.closeTo(0.4, 2)]);
  });

  test.each([
    ['is unplugged', unplugged, 'dead'],
    ['reads zero', alter(sound, ['brake_pressure'], () => 0), 'dead'],
    ['ends before the stop', without(sound, law.off - 0.5, Infinity, ['brake_pressure']), 'gap-long'],
    ['misses the stop', without(sound, law.off - 0.1, law.still + 0.1, ['brake_pressure']), 'gap-long'],
  ])('does not pass when it %s', (_, recording, reason) => {
    const { verdict, findings } = analyse(recording, benchWith());
    expect(verdict).toBe('invalid');
    expect(findings).toContainEqual(expect.objectContaining({ reason, channel: 'brake_pressure', effect: 'invalid' }));
  });

  test('an optional one may be unplugged, as it may be missing', () => {
    expect(analyse(unplugged, benchWith('optional: true')).verdict).toBe('pass');
  });
});

test('the channel declared in a role is measured, not a stray one with the role for a name', () => {
  const law = motionLaw();
  const [speed, track] = [0.5, 1].map((gain) => sample(law, { speed: { gain } }).channels.get('speed'));
  const channels = '\n  track: { role: speed, unit: m/s, accuracy: 0.1 % of reading }';
  const result = analyse(recordingOf({ speed, track }), lawBench(['metric: steady_speed, max: 0.6 m/s'], { channels }));
  expect([result.verdict, result.checks[0].value]).toEqual(['fail', expect.closeTo(0.8, 2)]);
});

test('a dead motion sensor is named whatever its channel is called', () => {
  const track = sample(motionLaw(), { speed: { gain: 0, noise: 0 } }).channels.get('speed');
  const bench = lawBench([], { channels: '\n  track: { role: speed, unit: m/s }' });
  expect(analyse(recordingOf({ track }), bench).findings).toContainEqual(
    expect.objectContaining({ reason: 'dead', channel: 'track' }),
  );
});

test("a requirement for one speed applies when that speed comes from the aircraft's table", () => {
  const settings = { aircraft: 'ia63-pampa', condition: 'landing' };
  const speed = planOf(dynamometer, 'stop', settings).setup.aircraft_speed;
  const requirement = `{ metric: braking_time, max: 1 s, when: { speed: ${speed} m/s }, source: test }`;
  const text = dynamometer.text.replace(/^procedures:.*/ms, `procedures: { stop: { requirements: [${requirement}] } }`);
  const metricsFor = (given) => planOf(parseBench(text, 'f'), 'stop', given).requirements.map(({ metric }) => metric);
  expect(metricsFor(settings)).toEqual(['braking_time']);
  expect(metricsFor({ ...settings, speed: '30 m/s' })).toEqual([]);
});

test("a gap that may hide a stop keeps a plan's limit from passing, though the run had no limit of its own", () => {
  const stop = simulatedStop();
  const details = { at: { value: 40, unit: 's' }, length: { value: 60, unit: 's' } };
  const findings = [finding('gap-may-hide-event', { channel: 'speed', details })];
  const runs = campaignRuns([{ result: { ...stop.result, checks: [], findings } }]);
  expect(progressOf('c', testPlan('  - { name: B, condition: landing, stops: 1 }'), runs).verdict).toBe('inconclusive');
});
