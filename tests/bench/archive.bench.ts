import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Archive } from '../../archive/runs/runs.js';
import { siteWithRuns } from '../support/archive.js';
import { spawnCli } from '../support/cli.js';
import { alter } from '../support/motion-law.js';
import { median, repeated, report } from './support/figures.js';

async function secondsOf(command: () => Promise<unknown>): Promise<number> {
  const times = await repeated(async () => {
    const began = performance.now();
    await command();
    return (performance.now() - began) / 1000;
  });
  return median(times);
}

test('a filtered listing among 10,000 runs', async () => {
  const { data, json } = await siteWithRuns([{}], '', spawnCli);
  const archive = Archive.open(data);
  const folder = archive.folderOf(archive.get('R00001'));
  // A listing reads no samples, so these copies keep only a few, and the whole result.
  const recording = alter(folder.recording(), 'all', (value, _, i) => (i < 3 ? value : undefined));
  const content = { software: 'bench', benchText: folder.benchText(), result: folder.result(), recording };
  for (let batch = 0; batch < 10_000; batch += 20) {
    const keys = Array.from({ length: 20 }, (_, i) => batch + i).filter((i) => i > 0);
    await Promise.all(
      keys.map((i) =>
        archive.seal({ ...content, key: `copy ${i}`, details: { settings: {}, specimen: `Disc ${i % 50}` } }),
      ),
    );
  }
  archive.close();
  const seconds = await secondsOf(async () =>
    expect(await json('runs', '--specimen', 'Disc 7', '--verdict', 'pass')).toHaveLength(200),
  );
  report({
    what: '`runs` with a filter, among 10,000',
    measured: `${seconds.toFixed(2)} s`,
    target: 'under 1 s',
    met: seconds < 1,
  });
});

const PLAN = `version: 1
title: Hundred simulated landings
bench: brake-dynamometer
wheel: { description: Simulated wheel }
brake: { description: Simulated brake }
tyre: { description: Simulated tyre }
settings: { aircraft: ia63-pampa }
blocks: [{ name: Landings, condition: landing, stops: 100 }]
`;

test('the report of 100 stops', async () => {
  const { cwd, json } = await siteWithRuns(Array(100).fill({ campaign: 'A' }), '', spawnCli);
  writeFileSync(join(cwd, 'plan.yaml'), PLAN);
  await json('campaign', 'start', 'A', '--plan', 'plan.yaml');
  expect(await json('campaign', 'status', 'A')).toMatchObject({ verdict: 'pass' });
  const seconds = await secondsOf(() => json('report', '--campaign', 'A', '--out', 'report.pdf'));
  const megabytes = statSync(join(cwd, 'report.pdf')).size / 1e6;
  report({
    what: 'signed report of 100 stops',
    measured: `${seconds.toFixed(2)} s, ${megabytes.toFixed(2)} MB`,
    target: 'under 5 s and 5 MB',
    met: seconds < 5 && megabytes < 5,
  });
});
