import type { Command } from 'commander';
import { loadBenches } from '../../lab/site/benches.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import type { FinishedRun } from '../../lab/station/finish-run.js';
import { startStation } from '../../lab/station/station.js';
import { interruption, untilAborted } from '../interrupt.js';
import { collect } from '../options/common.js';
import { addConsoleOptions, type ConsoleFlags, consoleSettingsOf } from '../options/console.js';
import { addSiteOptions } from '../options/site.js';
import { note, print } from '../output.js';

function announce({ run, certificate }: FinishedRun): void {
  print(`Run ${run.id} on ${run.bench}${run.simulated ? ' (simulated)' : ''}: ${run.verdict}`);
  print(`Certificate: ${certificate}`);
}

async function serve(options: SiteOptions & ConsoleFlags & { readonly bench?: string[] }): Promise<void> {
  const site = loadSite(options);
  const benches = loadBenches(options.bench, site);
  const signal = interruption();
  const station = await startStation({ site, benches, console: consoleSettingsOf(site, options), onRun: announce });
  note('Recording. Press Ctrl-C to stop.');
  await untilAborted(signal);
  await station.stop();
}

export function register(program: Command): void {
  const command = program
    .command('serve')
    .description('record what agents send, forward it to InfluxDB, certify each run, and serve the console')
    .option(
      '--bench <bench>',
      "a bench to record; repeat it for more (default: the config's, else all shipped)",
      collect,
    );
  addSiteOptions(addConsoleOptions(command)).action(serve);
}
