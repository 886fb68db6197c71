import type { Command } from 'commander';
import type { Bench } from '../../core/bench/bench.js';
import type { Site } from '../../core/site/site.js';
import { type Diagnosis, ok, problem } from '../../lab/doctor/diagnosis.js';
import { checkBroker, checkInflux, checkRecorder } from '../../lab/doctor/links.js';
import { checkCalibrations, checkDisk, checkRequirements } from '../../lab/doctor/local.js';
import { loadBenches } from '../../lab/site/benches.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { collect, jsonOption } from '../options/common.js';
import { addSiteOptions } from '../options/site.js';
import { EXIT, print, printJson, table } from '../output.js';

/** In the order that samples travel. Beyond a broker that is down, nothing can be learnt. */
async function checkPath(site: Site, benches: readonly Bench[], named: boolean): Promise<Diagnosis[]> {
  const broker = await checkBroker(site, benches[0]);
  if (broker.status === 'problem') return [broker];
  const found = (await Promise.all(benches.map((bench) => checkRecorder(site, bench, named)))).flat();
  if (found.length === 0)
    return [broker, problem('recorder', 'none answers for any shipped bench; start "benchcert serve"')];
  const silent = found.every(({ subject }) => subject.endsWith('recorder'));
  return [
    broker,
    ...found,
    ...(silent && !named ? [problem('samples', 'no source has been heard; start "benchcert agent"')] : []),
  ];
}

async function doctor(options: SiteOptions & { readonly bench?: string[]; readonly json?: boolean }): Promise<void> {
  const site = loadSite(options);
  const benches = loadBenches(options.bench, site);
  const named = options.bench !== undefined || site.benches.length > 0;
  const [path, influx] = await Promise.all([checkPath(site, benches, named), checkInflux(site.influx)]);
  const checks = [
    ok('config', `valid, and so are the benches ${benches.map(({ name }) => name).join(', ')}`),
    checkDisk(site.data),
    ...path,
    influx,
    ...benches.flatMap(checkRequirements),
    ...(named ? benches.flatMap((bench) => checkCalibrations(bench, Date.now())) : []),
  ];
  const broken = checks.find(({ status }) => status === 'problem');
  if (broken) process.exitCode = EXIT.fail;
  if (options.json) return printJson({ ok: !broken, checks });
  print(
    table(
      checks.map(({ status, subject, message }) => [status === 'problem' ? 'PROBLEM' : status, subject, message]),
      '',
    ),
  );
  print(broken ? `\nMend this first: ${broken.subject}.` : '\nNo link is broken.');
}

export function register(program: Command): void {
  const command = program
    .command('doctor')
    .description('check config, disk, broker, recorder, sources, clocks, InfluxDB and calibration dates')
    .option('--bench <bench>', "a bench to check; repeat it for more (default: the config's)", collect)
    .addOption(jsonOption());
  addSiteOptions(command).action(doctor);
}
