import type { Command } from 'commander';
import { type FilterOptions, filterOf } from '../../lab/history/filters.js';
import { counted } from '../../lab/history/list.js';
import { listRuns } from '../../lab/history/list-runs.js';
import type { ListedRun } from '../../lab/history/records.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { colouredVerdict } from '../colour.js';
import { jsonOption } from '../options/common.js';
import { addFilterOptions } from '../options/filters.js';
import { addSiteOptions } from '../options/site.js';
import { note, print, printJson } from '../output.js';
import { certificatesText, compactTable, marksOf, minuteOf } from '../text/history.js';

const HEADER = [
  'run',
  'began (UTC)',
  'bench',
  'procedure',
  'specimen',
  'campaign',
  'operator',
  'verdict',
  'in force',
  '',
];

const rowOf = (run: ListedRun): string[] => [
  run.revision > 1 ? run.name : run.id,
  minuteOf(run.started_at),
  ...[run.bench, run.procedure, run.specimen ?? '', run.campaign ?? '', run.operator ?? ''],
  colouredVerdict(run.verdict, { simulated: run.simulated, withdrawn: run.voided !== null }),
  run.certificates.flatMap(({ number, state }) => (state === 'in-force' ? number : [])).join(', '),
  marksOf(run),
];

async function run(options: SiteOptions & FilterOptions & { readonly json?: boolean }): Promise<void> {
  const filtered = Object.keys(filterOf(options)).length > 0;
  const site = loadSite(options);
  const { runs, certificates, notes } = listRuns(site, options);
  if (options.json) printJson(runs);
  else if (runs.length > 0) {
    print(compactTable(HEADER, runs.map(rowOf), ''));
    if (options.sensor !== undefined) {
      const documents = certificates.length > 0 ? `\n${certificatesText(certificates)}` : ' none';
      print(`\nCertificates and reports issued on these runs:${documents}`);
    }
    note(counted(runs.length, 'run'));
  }
  if (runs.length === 0) note(`No runs ${filtered ? 'match ' : ''}in ${site.data}.`);
  for (const text of notes) note(text);
}

export function register(program: Command): void {
  const command = program.command('runs').description('list sealed runs, and the certificates that rely on a sensor');
  addSiteOptions(addFilterOptions(command).addOption(jsonOption())).action(run);
}
