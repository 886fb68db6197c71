import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect } from 'vitest';
import { packagePath } from '../../lab/package.js';
import { type CliOptions, runCli } from './cli.js';
import { blocksOf } from './manual.js';
import { picturePath } from './pictures.js';
import { tempFolder } from './temp.js';

/** The demo's runs that stand in for the files that the pages name. */
const RECORDINGS = {
  'stop.csv': 'R00001',
  'hydraulic-motor.csv': 'R00004',
  'platform-lift.csv': 'R00005',
  'counterbalance-hoist.csv': 'R00006',
  'drum-tipper.csv': 'R00007',
};

/** Runs the demo once for a test file. Each call of the result gives a new folder with its archive and sample files. */
export function useManualSite(recordings = Object.keys(RECORDINGS)): () => string {
  let site: string;
  beforeAll(() => {
    site = mkdtempSync(join(tmpdir(), 'benchcert-manual-'));
    const run = (...args: string[]) =>
      execFileSync(process.execPath, [packagePath('dist/cli/main.js'), ...args], { cwd: site, env: {}, stdio: 'pipe' });
    const copy = (from: string, to: string) => cpSync(packagePath(from), join(site, to), { recursive: true });
    run('demo', '--exit', '--port', '0');
    for (const name of recordings) run('export', RECORDINGS[name], '--out', name);
    cpSync(join(site, 'stop.csv'), join(site, 'coast.csv'));
    cpSync(join(site, 'benchcert-data/certificates/R00001.1.pdf'), join(site, 'certificate.pdf'));
    copy('fixtures/examples', 'fixtures/examples');
    copy('fixtures/plans/ia63-pampa-example.yaml', 'plan.yaml');
    copy('fixtures/readings/platform-lift-parallel.csv', 'lifts.csv');
    cpSync(picturePath('baseline.jpg'), join(site, 'disc.jpg'));
    mkdirSync(join(site, 'old-tests'));
    // A file's format is told by its content, so the text will do for the workbook too.
    const cart = 'time [s],speed [m/s]\n'.concat(
      ...Array.from({ length: 500 }, (_, i) => `${i / 100},${Math.max(0, Math.min(2, 3 - i / 100)).toFixed(3)}\n`),
    );
    for (const name of ['old-tests/cart.csv', 'extra.xlsx']) writeFileSync(join(site, name), cart);
    const dynamometer = readFileSync(packagePath('fixtures/benches/brake-dynamometer.yaml'), 'utf8');
    writeFileSync(join(site, 'corrected.yaml'), dynamometer.replace('10 ft/s²', '11 ft/s²'));
    writeFileSync(join(site, 'dynamometer.yaml'), dynamometer + blocksOf('docs/guides/runs.md', 'yaml')[0]);
    copy('fixtures/examples/arduino/press.yaml', 'press.yaml');
  });
  afterAll(() => rmSync(site, { recursive: true, force: true }));
  return () => {
    const copy = tempFolder();
    cpSync(site, copy, { recursive: true });
    return copy;
  };
}

/** A command that judges a stand-in's data may give any verdict. Every other must simply succeed. */
export async function expectToRun(args: string[], options: CliOptions): Promise<void> {
  const { status, stdout, stderr } = await runCli(args, options);
  const judges = /^(analyse|import|run stop|campaign status) /.test(args.join(' '));
  expect(judges ? [0, 1, 3] : [0], `benchcert ${args.join(' ')}\n${stdout}${stderr}`).toContain(status);
}
