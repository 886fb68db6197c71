import type { Command } from 'commander';
import type { Bench } from '../../core/bench.js';
import { InputError } from '../../core/errors.js';
import { loadBench, shippedBenchNames } from '../benches.js';
import type { FinishedRun } from '../finish-run.js';
import { interruption, untilAborted } from '../interrupt.js';
import { collect } from '../options.js';
import { note, print } from '../output.js';
import { addSiteOptions, loadSite, type SiteOptions } from '../site.js';
import { startStation } from '../station.js';

function loadBenches(given: readonly string[]): Bench[] {
  const names = [...new Set(given.length > 0 ? given : shippedBenchNames())];
  const benches = names.map(loadBench);
  for (const [i, { name }] of benches.entries()) {
    const first = benches.findIndex((other) => other.name === name);
    if (first < i) throw new InputError(`${names[first]} and ${names[i]} both have the name ${name}; change one`);
  }
  return benches;
}

function announce({ run, certificate }: FinishedRun): void {
  print(`Run ${run.id} on ${run.bench}${run.simulated ? ' (simulated)' : ''}: ${run.verdict}`);
  print(`Certificate: ${certificate}`);
}

async function serve(options: SiteOptions & { readonly bench?: string[] }): Promise<void> {
  const site = loadSite(options);
  const benches = loadBenches(options.bench ?? site.benches);
  const signal = interruption();
  const station = await startStation({ site, benches, onRun: announce });
  note('Recording. Press Ctrl-C to stop.');
  await untilAborted(signal);
  await station.stop();
}

export function register(program: Command): void {
  const command = program
    .command('serve')
    .description('record what agents send, forward it to InfluxDB, and seal and certify each run')
    .option(
      '--bench <bench>',
      "a bench to record; repeat it for more (default: the config's, else all shipped)",
      collect,
    );
  addSiteOptions(command).action(serve);
}
