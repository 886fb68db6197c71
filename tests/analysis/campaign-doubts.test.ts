import { expect, test } from 'vitest';
import { progressOf } from '../../analysis/campaign.js';
import type { Finding, FindingCode } from '../../core/findings.js';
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
