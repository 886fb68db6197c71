import { describe, expect, test } from 'vitest';
import { progressOf } from '../../analysis/history/campaign.js';
import { judgeStop } from '../../analysis/history/campaign-stop.js';
import type { Finding, FindingCode } from '../../core/run/findings.js';
import { campaignRuns, simulatedStop, testPlan } from '../support/campaign.js';

const { result } = simulatedStop();
const [stop] = result.events;

/** A snub and a stop, in a run that has no limit of its own. The plan's limit is on a stop of about 13 s. */
function logWith(code: FindingCode, event: number | null, max = '60 s') {
  const doubt: Finding = { ...result.findings[0], code, event, effect: 'reported' };
  const events = [{ ...stop, kind: 'snub' }, stop];
  const run = { ...result, verdict: 'none', events, checks: [], conditions: [], findings: [doubt] };
  const limits = `limits: [{ metric: braking_time, max: ${max}, source: Spec }]`;
  const plan = testPlan(`  - { name: B, condition: landing, stops: 1, ${limits} }`);
  return progressOf('c', plan, campaignRuns([{ result: run }])).stops.map(({ event, verdict }) => [event, verdict]);
}

test('a snub is no stop, and a mark is no doubt', () => {
  expect(logWith('marked', 1)).toEqual([[1, 'pass']]);
});

test.each(['unexplained', 'ambiguous'] as const)('%s bars a pass, though the run merely reported it', (code) => {
  for (const event of [null, 0, 1]) expect(logWith(code, event)).toEqual([[1, 'inconclusive']]);
});

test('something unexplained does not hide a failure', () => {
  expect(logWith('unexplained', null, '1 s')).toEqual([[1, 'fail']]);
});

describe('a run with limits of its own', () => {
  const [own] = result.checks;
  const snub = { ...stop, kind: 'snub', metrics: { snub_time: stop.metrics.braking_time } };
  const ofSnub = { ...own, metric: 'snub_time', unit: 's', min: null, max: 60, event: 0 };

  /** A snub, and a stop that passes the bench file's limit. */
  function verdictWith({ checks = [], findings = [] }: { checks?: object[]; findings?: object[] }, limit?: string) {
    const run = {
      ...result,
      events: [snub, stop],
      checks: [{ ...own, event: 1 }, ...checks],
      conditions: [],
      findings: findings.map((one) => ({ ...result.findings[0], ...one })),
    };
    const limits = limit ? `, limits: [{ ${limit}, source: Spec }]` : '';
    const plan = testPlan(`  - { name: B, condition: landing, stops: 1${limits} }`);
    return progressOf('c', plan, campaignRuns([{ result: run }])).stops[0].verdict;
  }

  test.each(['pass', 'inconclusive', 'fail'])('logs %s from a snub or from the whole recording', (verdict) => {
    expect(verdictWith({ checks: [{ ...ofSnub, verdict }] })).toBe(verdict);
    expect(verdictWith({ checks: [{ ...own, metric: 'peak_power', event: null, at_s: 1, verdict }] })).toBe(verdict);
  });

  test('is spoilt by what spoils its snub', () => {
    expect(verdictWith({ findings: [{ code: 'gap', event: 0, effect: 'invalid' }] })).toBe('invalid');
  });

  test('keeps its pass under an ambiguity that it reported, which bars only what the plan adds', () => {
    const findings = [{ code: 'ambiguous', event: 1, effect: 'reported' }];
    expect(verdictWith({ findings })).toBe('pass');
    expect(verdictWith({ findings }, 'metric: braking_time, max: 60 s')).toBe('inconclusive');
  });

  test("holds the bench file's limit on a snub against the snub, though the file was eased since", () => {
    const run = { ...result, events: [snub, stop], checks: [{ ...own, event: 1 }], conditions: [], findings: [] };
    const [block] = testPlan('  - { name: B, condition: landing, stops: 1 }').blocks;
    const verdictAt = (max: number) => judgeStop(run, 1, { ...block, limits: [{ ...ofSnub, max }] }).verdict;
    expect([verdictAt(60), verdictAt(1)]).toEqual(['pass', 'fail']);
  });
});
