import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Campaigns } from '../../archive/campaigns.js';
import type { Abandonment, RunOutcome } from '../../archive/journal/windows.js';
import { InputError, quote } from '../../core/errors.js';
import { during } from '../../core/progress.js';
import { isoTime } from '../../core/time.js';
import {
  type Abandoned,
  abandonRun,
  armTrigger,
  benchStatus,
  disarmTrigger,
  startRun,
  stopRun,
} from '../../ingest/protocol/run-client.js';
import type { BenchStatus, TriggerStatus } from '../../ingest/protocol/status.js';
import { checkedReason, signatoryNamed } from '../documents/issuing.js';
import { detailsOf, parseSettings, type RunOptions } from '../input/details.js';
import type { Notify } from '../notify.js';
import { benchNameOf, loadBench } from '../site/benches.js';
import { brokerUrl, loadSite, type SiteOptions } from '../site/site.js';

export interface ControlOptions extends SiteOptions {
  readonly bench: string;
}

export interface OpenedRun {
  readonly key: string;
  readonly bench: string;
  readonly procedure?: string;
  readonly start: string | null;
}

export interface BenchTrigger {
  readonly bench: string;
  readonly trigger: TriggerStatus;
}

/** The way to a bench's recorder. A mistake in the bench file must not keep a run from being stopped. */
function recorderOf(options: ControlOptions, notify: Notify, site = loadSite(options)) {
  return { broker: brokerUrl(site), bench: benchNameOf(options.bench, site), log: notify };
}

/** The bench that is named, and the way to its recorder. */
function reach(options: ControlOptions, notify: Notify) {
  const site = loadSite(options);
  const bench = loadBench(options.bench, site);
  return { data: site.data, bench, recorder: { broker: brokerUrl(site), bench: bench.name, log: notify } };
}

/** A mistyped name would quietly begin a campaign of its own. */
function warnOfUnplanned(data: string, campaign: string | undefined, notify: Notify): void {
  if (campaign === undefined || !existsSync(join(data, 'campaigns.db'))) return;
  const planned = Campaigns.using(data, (campaigns) => campaigns.names());
  if (planned.length > 0 && !planned.includes(campaign)) {
    notify(`warning: campaign ${quote(campaign)} has no plan; those with one are ${planned.join(', ')}`);
  }
}

export async function startBenchRun(options: ControlOptions & RunOptions, notify: Notify): Promise<OpenedRun> {
  const { data, bench, recorder } = reach(options, notify);
  const details = detailsOf(bench, options);
  warnOfUnplanned(data, details.campaign, notify);
  const { key, startUs } = await startRun(recorder, details);
  return { key, bench: bench.name, procedure: details.procedure, start: isoTime(startUs) };
}

/** Resolves once the run is analysed. Without `wait`, sources that are behind are not waited for. */
export async function stopBenchRun(
  options: ControlOptions & { readonly wait: boolean },
  notify: Notify,
): Promise<RunOutcome> {
  return during('waiting for the run to be sealed', () => stopRun(recorderOf(options, notify), options));
}

/** Gives up the bench's run, on the record. What it has of samples is sealed and voided. */
export async function abandonBenchRun(options: ControlOptions & Abandonment, notify: Notify): Promise<Abandoned> {
  const site = loadSite(options);
  const recorder = recorderOf(options, notify, site);
  const reason = checkedReason(options.reason);
  return abandonRun(recorder, { reason, by: signatoryNamed(site.documents.signatories, options.by).name });
}

export async function armBench(options: ControlOptions & RunOptions, notify: Notify): Promise<BenchTrigger> {
  const { data, bench, recorder } = reach(options, notify);
  const { trigger } = bench;
  if (!trigger) throw new InputError(`bench ${bench.name} has no trigger; add one to its file, or use "run start"`);
  warnOfUnplanned(data, options.campaign, notify);
  const { procedure = trigger.procedure } = options;
  const settings = { ...(procedure === trigger.procedure && trigger.settings), ...parseSettings(options.set) };
  const details = detailsOf(bench, { ...options, procedure }, settings);
  return { bench: bench.name, trigger: await armTrigger(recorder, details) };
}

export async function disarmBench(options: ControlOptions, notify: Notify): Promise<BenchTrigger> {
  const recorder = recorderOf(options, notify);
  return { bench: recorder.bench, trigger: await disarmTrigger(recorder) };
}

export async function statusOfBench(options: ControlOptions, notify: Notify): Promise<BenchStatus> {
  return benchStatus(recorderOf(options, notify));
}
