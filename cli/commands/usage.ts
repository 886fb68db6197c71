import type { Command } from 'commander';
import { counted } from '../../lab/history/list.js';
import { type BenchUsage, usageOf } from '../../lab/history/usage.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { jsonOption } from '../options/common.js';
import { addSiteOptions } from '../options/site.js';
import { note, print, printJson } from '../output.js';
import { compactTable } from '../text/history.js';

const rounded = (value: number, digits: number): string =>
  value.toLocaleString('en', { maximumSignificantDigits: digits, useGrouping: false });
const hours = (seconds: number): string => `${rounded(seconds / 3600, seconds < 360_000 ? 3 : 5)} h`;
const share = (used: number | null, life: string): string =>
  used === null ? '' : `${rounded(used * 100, 3)} % of ${life}`;

function rowOf({ bench, runs, cycles, running_time_s, design_life: life, used, ...rest }: BenchUsage): string[] {
  const shares = [
    share(used.cycles, `${life.cycles} cycles`),
    share(used.running_time, hours(life.running_time_s ?? 0)),
  ];
  const remarks = [
    Math.max(used.cycles ?? 0, used.running_time ?? 0) >= 1 && 'DESIGN LIFE REACHED',
    rest.void_runs > 0 && `includes ${counted(rest.void_runs, 'void run')}`,
    rest.untimed_runs > 0 && `${counted(rest.untimed_runs, 'run')} of unknown length`,
    rest.simulated_runs > 0 && `${counted(rest.simulated_runs, 'simulated run')} not counted`,
  ];
  return [
    ...[bench, String(runs), String(cycles), hours(running_time_s)],
    shares.filter(Boolean).join(', ') || 'none given',
    remarks.filter(Boolean).join('; '),
  ];
}

function run(options: SiteOptions & { readonly bench?: string; readonly json?: boolean }): void {
  const site = loadSite(options);
  const usage = usageOf(site, options);
  if (options.json) printJson(usage);
  else if (usage.benches.length === 0) note(`No runs in ${site.data}.`);
  else {
    const header = ['bench', 'runs', 'cycles', 'running time', 'design life used', ''];
    print([compactTable(header, usage.benches.map(rowOf), ''), '', ...usage.notes].join('\n'));
  }
}

export function register(program: Command): void {
  const command = program
    .command('usage')
    .description("each bench's recorded cycles and running hours, against its design life")
    .option('--bench <bench>', "only this bench: its name, or its file's path")
    .addOption(jsonOption());
  addSiteOptions(command).action(run);
}
