import { expect, test } from 'vitest';
import { campaignLog } from '../../lab/campaign/log.js';
import { checkPlan, planFromText, shippedPlans } from '../../lab/campaign/plans.js';
import { storePlan } from '../../lab/campaign/progress.js';
import { withArchive } from '../../lab/history/sealed-run.js';
import { loadBench } from '../../lab/site/benches.js';
import { siteWithRuns } from '../support/archive.js';
import { planText } from '../support/campaign.js';

test('the log marks the value that broke its limit, and no other', async () => {
  const settings = { aircraft: 'ia63-pampa', condition: 'landing' };
  const { data } = await siteWithRuns([{ campaign: 'Q', settings }]);
  // From about 42 m/s at about 3.3 m/s², a stop takes over 250 m.
  const text = planText(
    '  - { name: A, condition: landing, stops: 1, limits: [{ metric: braking_distance, max: 100 m, source: S }] }',
  );
  storePlan({ data }, 'Q', () => ({ text, plan: planFromText(text, loadBench) }));
  const { columns, values } = await withArchive(data, (archive) => campaignLog(archive, 'Q'));
  const row = Object.fromEntries(columns.map((name, i) => [name, values[0][i]]));
  expect(columns.filter((name) => row[name].verdict)).toEqual(['braking_distance']);
  expect(row.braking_distance.verdict).toBe('fail');
  expect(row.initial_speed.value ** 2 / (2 * row.braking_distance.value)).toBeCloseTo(row.mean_deceleration.value, 1);
});

test('a campaign of whole runs with no plan has measured values too', async () => {
  const { data } = await siteWithRuns([{ campaign: 'L', bench: loadBench('platform-lift') }]);
  const { counts, columns, values } = await withArchive(data, (archive) => campaignLog(archive, 'L'));
  expect(counts).toBe('runs');
  expect(columns.length).toBeGreaterThan(0);
  expect(values.map((row) => row.map(({ value }) => Number.isFinite(value)))).toEqual([columns.map(() => true)]);
});

test('every shipped plan is sound, and an empty one has a problem', () => {
  expect(shippedPlans().map(({ name, text }) => [name, checkPlan(text, loadBench).problems])).toEqual([
    ['demo', []],
    ['ia63-pampa-example', []],
  ]);
  expect(checkPlan('', loadBench)).toMatchObject({ plan: null, problems: [{ line: 1 }] });
});
