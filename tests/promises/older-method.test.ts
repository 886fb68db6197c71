import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { unpackBundle } from '../../archive/bundle/bundle.js';
import { RunFolder } from '../../archive/runs/folder.js';
import { Archive } from '../../archive/runs/runs.js';
import { runCli } from '../support/cli.js';
import { tempFolder } from '../support/temp.js';

/**
 * Exported by benchcert 0.2.0, under method 2: two stops from 20 m/s, against a limit of 55 m. R00001 brakes at 4 m/s²
 * and takes 50 m. R00002 does too, but holds 8 m/s for 2 s on the way, and takes 66 m. Both were passed.
 * The last part of R00002 alone takes 8 m, so its two readings now give different verdicts.
 */
const BUNDLE = join(import.meta.dirname, 'releases/0.2.0/method-2.zip');

async function json(cwd: string, ...args: string[]) {
  return JSON.parse((await runCli([...args, '--json'], { cwd })).stdout);
}

/** A bundle holds no private key, so its runs are sealed again, with the results that they had. */
async function archiveOfBundle(): Promise<string> {
  const [cwd, unpacked] = [tempFolder(), tempFolder()];
  for (const [name, { pieces }] of unpackBundle(BUNDLE).files) {
    mkdirSync(dirname(join(unpacked, name)), { recursive: true });
    writeFileSync(join(unpacked, name), Buffer.concat([...pieces()]));
  }
  const archive = Archive.open(join(cwd, 'benchcert-data'));
  for (const key of ['R00001.1', 'R00002.1']) {
    const run = RunFolder.open(join(unpacked, 'runs', key));
    const content = { benchText: run.benchText(), details: run.details(), result: run.result() };
    await archive.seal({ key, software: run.manifest.software, ...content, ...run.data() });
  }
  archive.close();
  return cwd;
}

test('runs of method 2 verify, and a verdict that would change is no fault', async () => {
  const { verified, method_differences } = await json(tempFolder(), 'verify', BUNDLE);
  expect(verified).toBe(true);
  expect(method_differences).toContainEqual(
    expect.objectContaining({
      subject: 'R00002.1',
      message: expect.stringContaining('would be inconclusive, not pass'),
    }),
  );
});

test('a dry run lists the verdict that changes, and that run alone can be revised', async () => {
  const cwd = await archiveOfBundle();
  const { stdout } = await runCli(['reanalyse', '--dry-run'], { cwd });
  expect(stdout).toMatch(/Verdicts that change:\n +R00002\.1 +pass → inconclusive\n?$/);
  const { runs } = await json(cwd, 'reanalyse', '2', '--reason', 'New method', '--by', 'Engineer');
  expect(runs[0].changes).toContainEqual(expect.objectContaining({ what: 'method', from: '2' }));
  expect((await json(cwd, 'show', '2')).summary.braking_distance.mean).toBeCloseTo(66, 0);
  expect((await json(cwd, 'show', '1')).method).toBe('2');
  expect((await json(cwd, 'verify')).problems).toEqual([]);
});
