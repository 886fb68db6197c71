import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { Campaigns } from '../../archive/campaigns.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError, quote } from '../../core/errors.js';
import { isoTime } from '../../core/time.js';
import { armTrigger, benchStatus, disarmTrigger, startRun, stopRun } from '../../ingest/protocol/run-client.js';
import { detailsOf, parseSettings, type RunOptions } from '../../lab/input/details.js';
import { loadBench } from '../../lab/site/benches.js';
import { brokerUrl, loadSite, type SiteOptions } from '../../lab/site/site.js';
import { benchOption, jsonOption } from '../options/common.js';
import { addRunOptions } from '../options/run.js';
import { addSiteOptions } from '../options/site.js';
import { exitStatus, note, print, printJson, table } from '../output.js';
import { statusText, triggerText } from '../text/status.js';

interface Options extends SiteOptions {
  readonly bench: string;
  readonly json?: boolean;
}

const benchOf = (options: Options): Bench => loadBench(options.bench, loadSite(options));

const recorderOf = (bench: Bench, options: Options) => ({
  broker: brokerUrl(loadSite(options)),
  bench: bench.name,
  log: note,
});

/** A mistyped name would quietly begin a campaign of its own. */
function warnOfUnplanned(data: string, campaign: string | undefined): void {
  if (campaign === undefined || !existsSync(join(data, 'campaigns.db'))) return;
  const planned = Campaigns.using(data, (campaigns) => campaigns.names());
  if (planned.length > 0 && !planned.includes(campaign)) {
    note(`warning: campaign ${quote(campaign)} has no plan; those with one are ${planned.join(', ')}`);
  }
}

async function start(options: Options & RunOptions): Promise<void> {
  const bench = benchOf(options);
  const details = detailsOf(bench, options);
  warnOfUnplanned(loadSite(options).data, details.campaign);
  const { key, startUs } = await startRun(recorderOf(bench, options), details);
  const since = isoTime(startUs);
  if (options.json) printJson({ key, start: since });
  else
    print(`A run of procedure ${details.procedure} is open on ${bench.name} since ${since}. Close it with "run stop".`);
}

async function stop(options: Options & { wait: boolean }): Promise<void> {
  const outcome = await stopRun(recorderOf(benchOf(options), options), options);
  const { id, verdict, certificate } = outcome;
  if (options.json) printJson(outcome);
  else print(table(Object.entries({ Run: id, Verdict: verdict, Certificate: certificate ?? 'none' }), ''));
  process.exitCode = exitStatus(verdict);
}

async function arm(options: Options & RunOptions): Promise<void> {
  const bench = benchOf(options);
  const { trigger } = bench;
  if (!trigger) throw new InputError(`bench ${bench.name} has no trigger; add one to its file, or use "run start"`);
  warnOfUnplanned(loadSite(options).data, options.campaign);
  const { procedure = trigger.procedure } = options;
  const settings = { ...(procedure === trigger.procedure && trigger.settings), ...parseSettings(options.set) };
  const armed = await armTrigger(recorderOf(bench, options), detailsOf(bench, { ...options, procedure }, settings));
  if (options.json) printJson(armed);
  else print(`The trigger of ${bench.name} is ${triggerText(armed)}.`);
}

async function disarm(options: Options): Promise<void> {
  const bench = benchOf(options);
  const disarmed = await disarmTrigger(recorderOf(bench, options));
  if (options.json) printJson(disarmed);
  else print(`The trigger of ${bench.name} is disarmed. Samples are still recorded.`);
}

async function status(options: Options): Promise<void> {
  const report = await benchStatus(recorderOf(benchOf(options), options));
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
  subcommand('stop', 'close the run, and print its verdict once it is analysed')
    .option('--no-wait', 'do not wait for sources that are behind; what is missing shows in the verdict')
    .action(stop);
  addRunOptions(subcommand('arm', "let the bench file's trigger open runs, all with these details")).action(arm);
  subcommand('disarm', 'keep the trigger from opening runs').action(disarm);
  subcommand('status', "show the bench's recorder, runs, trigger and sources").action(status);
}
