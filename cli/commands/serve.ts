import type { Command } from 'commander';
import type { FinishedRun } from '../../lab/station/finish-run.js';
import { type ServeOptions, serve } from '../../lab/station/serve.js';
import { colouredVerdict } from '../colour.js';
import { interruption } from '../interrupt.js';
import { collect } from '../options/common.js';
import { addConsoleOptions } from '../options/console.js';
import { addSiteOptions } from '../options/site.js';
import { note, print } from '../output.js';
import { placesText } from '../text/status.js';

function announce({ run, certificate }: FinishedRun): void {
  print(`Run ${run.id} on ${run.bench}${run.simulated ? ' (simulated)' : ''}: ${colouredVerdict(run.verdict, run)}`);
  print(`Certificate: ${certificate}`);
}

const run = (options: ServeOptions) =>
  serve(options, {
    signal: interruption(),
    notify: note,
    onStarted: (places) => note(`${placesText(places)}\nRecording. Press Ctrl-C to stop.`),
    onRun: announce,
  });

export function register(program: Command): void {
  const command = program
    .command('serve')
    .description('record what agents send, forward it to InfluxDB, certify each run, and serve the console')
    .option('--bench <bench>', "a bench to record; repeatable (default: the config's, else all shipped)", collect);
  addSiteOptions(addConsoleOptions(command)).action(run);
}
