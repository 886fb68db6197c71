import type { Command } from 'commander';
import type { RunOptions } from '../../lab/input/details.js';
import {
  abandonBenchRun,
  armBench,
  type ControlOptions,
  disarmBench,
  startBenchRun,
  statusOfBench,
  stopBenchRun,
} from '../../lab/station/run-control.js';
import { benchOption, jsonOption } from '../options/common.js';
import { addRunOptions } from '../options/run.js';
import { addSiteOptions } from '../options/site.js';
import { exitStatus, note, print, printJson } from '../output.js';
import { outcomeText, statusText, triggerText } from '../text/status.js';

interface Options extends ControlOptions {
  readonly json?: boolean;
}

async function start(options: Options & RunOptions): Promise<void> {
  const { key, bench, procedure, start } = await startBenchRun(options, note);
  if (options.json) printJson({ key, start });
  else print(`A run of procedure ${procedure} is open on ${bench} since ${start}. Close it with "run stop".`);
}

async function stop(options: Options & { wait: boolean }): Promise<void> {
  const outcome = await stopBenchRun(options, note);
  if (options.json) printJson(outcome);
  else print(outcomeText(outcome));
  process.exitCode = exitStatus(outcome.verdict);
}

async function abandon(options: Options & { reason: string; by: string }): Promise<void> {
  const { id, verdict } = await abandonBenchRun(options, note);
  if (options.json) printJson({ id, verdict });
  else if (id)
    print(`The run is abandoned. Its samples are sealed as ${id}, which is void; its verdict was ${verdict}.`);
  else print('The run is abandoned. It had nothing that could be sealed, and the ledger says so.');
}

async function arm(options: Options & RunOptions): Promise<void> {
  const { bench, trigger } = await armBench(options, note);
  if (options.json) printJson(trigger);
  else print(`The trigger of ${bench} is ${triggerText(trigger)}.`);
}

async function disarm(options: Options): Promise<void> {
  const { bench, trigger } = await disarmBench(options, note);
  if (options.json) printJson(trigger);
  else print(`The trigger of ${bench} is disarmed. Samples are still recorded.`);
}

async function status(options: Options): Promise<void> {
  const report = await statusOfBench(options, note);
  if (options.json) printJson(report);
  else print(statusText(report));
}

export function register(program: Command): void {
  const run = program
    .command('run')
    .description("open or close a run, arm a bench's trigger, or see what its recorder hears");
  const subcommand = (name: string, description: string) =>
    addSiteOptions(run.command(name).description(description).addOption(benchOption()).addOption(jsonOption()));
  addRunOptions(subcommand('start', 'open a run')).action(start);
  subcommand('stop', 'close the run, and print its verdict and the measurements that decided it')
    .option('--no-wait', 'do not wait for sources that are behind; what is missing shows in the verdict')
    .action(stop);
  subcommand('abandon', 'give up the run, on the record: what it has of samples is sealed and voided')
    .requiredOption('--reason <text>', 'why it is given up')
    .requiredOption('--by <name>', 'who gives it up')
    .action(abandon);
  addRunOptions(subcommand('arm', "let the bench file's trigger open runs, all with these details")).action(arm);
  subcommand('disarm', 'keep the trigger from opening runs').action(disarm);
  subcommand('status', "show the bench's recorder, runs, trigger and sources").action(status);
}
