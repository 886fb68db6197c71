import { homedir } from 'node:os';
import type { SiteOptions } from '../../lab/site/site.js';

/** The options that are on the line already. */
export interface Given extends SiteOptions {
  readonly bench?: string;
}

type Lookup = (given: Given) => Promise<readonly string[]>;

// Completing a command or an option needs none of these modules, so each is loaded on demand.
const archived = () => import('../../lab/history/names.js');
const benches = () => import('../../lab/site/benches.js');

/** The shell has not expanded the line yet. */
const expanded = (path?: string) => path?.replace(/^~(?=\/)/, homedir);

const siteOf = async ({ config, data }: Given) =>
  (await import('../../lab/site/site.js')).loadSite({ config: expanded(config), data: expanded(data) });

const benchOf = async (given: Given) => (await benches()).loadBench(expanded(given.bench) ?? '', await siteOf(given));

const inRuns =
  (field: 'id' | 'bench' | 'procedure' | 'specimen' | 'operator'): Lookup =>
  async (given) =>
    (await archived()).namesOfRuns((await siteOf(given)).data, field);

const runs = [inRuns('id')];

/** By the name of the option or the argument. */
const LOOKUPS: Readonly<Record<string, readonly Lookup[]>> = {
  bench: [async (given) => (await benches()).benchNames(await siteOf(given)), inRuns('bench')],
  campaign: [async (given) => (await archived()).campaignNames((await siteOf(given)).data)],
  procedure: [
    async (given) => (given.bench ? [...(await benchOf(given)).procedures.keys()] : inRuns('procedure')(given)),
  ],
  channel: [async (given) => [...(await benchOf(given)).channels.keys()]],
  specimen: [inRuns('specimen')],
  operator: [inRuns('operator')],
  template: [async () => (await import('../../lab/site/init.js')).TEMPLATES],
  verdict: [async () => (await import('../../lab/history/filters.js')).VERDICTS],
  decimal: [async () => ['point', 'comma']],
  run: runs,
  runs,
  target: runs,
  'run-or-certificate': runs,
};

/** A broken config or archive only means fewer names. The command itself will say what is wrong. */
export async function namesFor(kind: string, given: Given): Promise<string[]> {
  const found = await Promise.all((LOOKUPS[kind] ?? []).map((lookup) => lookup(given).catch(() => [])));
  return found.flat();
}
