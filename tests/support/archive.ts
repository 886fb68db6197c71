import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { analyse, planOf } from '../../analysis/index.js';
import { Archive } from '../../archive/runs/runs.js';
import { exampleSettings, simulate } from '../../fixtures/simulators/index.js';
import { loadBench } from '../../lab/site/benches.js';
import { runCli } from './cli.js';
import { tempFolder } from './temp.js';

const FIRST_DAY_US = Date.parse('2026-03-01T10:00Z') * 1000;

/**
 * A folder with a site config and an archive of simulated runs, a day apart. Each entry may give `bench` (a Bench),
 * `fault` and any of a run's details; the default is a sound stop on the shipped dynamometer.
 */
export async function siteWithRuns(runs: Record<string, unknown>[], config = '', run = runCli) {
  const cwd = tempFolder();
  const data = join(cwd, 'benchcert-data');
  writeFileSync(join(cwd, 'benchcert.yaml'), `version: 1\n${config}`);
  const archive = Archive.open(data);
  for (const [seed, { bench = loadBench('brake-dynamometer'), fault, ...given }] of runs.entries()) {
    const procedure = given.procedure ?? [...bench.procedures.keys()][0];
    const details = { procedure, settings: exampleSettings(bench, procedure), ...given };
    const { setup } = planOf(bench, procedure, details.settings);
    const recording = {
      ...simulate({ bench, procedure, setup, seed, fault }),
      startUs: FIRST_DAY_US + seed * 86_400e6,
    };
    const result = analyse(recording, bench, details);
    await archive.seal({
      key: `${seed}`,
      software: 'benchcert 0.0.0',
      benchText: bench.text,
      details,
      recording,
      result,
    });
  }
  archive.close();
  const cli = (...args: string[]) => run(args, { cwd });
  const json = async (...args: string[]) => {
    const { stdout, stderr } = await cli(...args, '--json');
    if (stdout === '') throw new Error(stderr);
    return JSON.parse(stdout);
  };
  return { cwd, data, cli, json };
}
