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

function announce({ run, result, certificate, testId, whole }: FinishedRun): void {
  const part = result.part ? `, part ${result.part.number} of ${testId},` : '';
  print(
    `Run ${run.id}${part} on ${run.bench}${run.simulated ? ' (simulated)' : ''}: ${colouredVerdict(run.verdict, run)}`,
  );
  print(`Certificate: ${certificate}`);
  if (!whole) return;
  print(`Long test ${testId}, ${whole.test.cycles} cycles: ${colouredVerdict(whole.test.verdict, run)}`);
  print(`Report: ${whole.report}`);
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
