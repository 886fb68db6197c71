import type { Bench } from '../../core/bench/bench.js';
import type { Site } from '../../core/site/site.js';
import { loadBenches } from '../site/benches.js';
import { refreshSchemas } from '../site/editor-schemas.js';
import { configPathOf, loadSite, type SiteOptions } from '../site/site.js';
import { type Diagnosis, ok, problem } from './diagnosis.js';
import { checkBroker, checkInflux, checkRecorder, type Sending } from './links.js';
import { checkCalibrations, checkDisk, checkRequirements } from './local.js';
import { checkProcedures } from './procedures.js';

export interface DoctorOptions extends SiteOptions {
  readonly bench?: readonly string[];
}

/** In the order that samples travel. Beyond a broker that is down, nothing can be learnt. */
async function checkPath(
  site: Site,
  benches: readonly Bench[],
  named: boolean,
  sending: Sending,
): Promise<Diagnosis[]> {
  const broker = await checkBroker(site, benches[0]);
  if (broker.status === 'problem') return [broker];
  const found = (await Promise.all(benches.map((bench) => checkRecorder(site, bench, named, sending)))).flat();
  if (found.length === 0)
    return [broker, problem('recorder', 'none answers for any shipped bench; start "benchcert serve"')];
  const silent = found.every(({ subject }) => subject.endsWith('recorder'));
  return [
    broker,
    ...found,
    ...(silent && !named ? [problem('samples', 'no source has been heard; start "benchcert agent"')] : []),
  ];
}

/** The first problem in the list is the one to mend first. */
export async function diagnose(options: DoctorOptions): Promise<Diagnosis[]> {
  // First, since an editor's help is most wanted when a file has mistakes.
  refreshSchemas(configPathOf(options, process.env));
  const site = loadSite(options);
  const benches = loadBenches(options.bench, site);
  const named = options.bench !== undefined || site.benches.length > 0;
  const sending: Sending = new Map();
  const [path, influx] = await Promise.all([checkPath(site, benches, named, sending), checkInflux(site.influx)]);
  return [
    ok('config', `valid, and so are the benches ${benches.map(({ name }) => name).join(', ')}`),
    checkDisk(site.data),
    ...path,
    influx,
    ...benches.flatMap((bench) => checkProcedures(bench, sending.get(bench))),
    ...benches.flatMap(checkRequirements),
    ...(named ? benches.flatMap((bench) => checkCalibrations(bench, Date.now())) : []),
  ];
}
