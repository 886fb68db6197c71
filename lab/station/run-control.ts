import type { Abandonment, RunOutcome } from '../../archive/journal/windows.js';
import { InputError } from '../../core/errors.js';
import { didYouMean } from '../../core/near-name.js';
import { during } from '../../core/progress.js';
import type { Site } from '../../core/site/site.js';
import { isoTime } from '../../core/time.js';
import {
  type Abandoned,
  abandonRun,
  armTrigger,
  benchStatus,
  disarmTrigger,
  NoAnswer,
  type RunClientOptions,
  startRun,
  stopRun,
} from '../../ingest/protocol/run-client.js';
import type { BenchStatus, TriggerStatus } from '../../ingest/protocol/status.js';
import { checkedReason, signatoryNamed } from '../documents/issuing.js';
import { warnOfNewCampaign } from '../history/names.js';
import { detailsOf, parseSettings, type RunOptions } from '../input/details.js';
import type { Notify } from '../notify.js';
import { benchNameOf, benchNames, loadBench } from '../site/benches.js';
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

/** Asks a bench's recorder. A mistake in the bench file must not keep a run from being stopped. */
async function askRecorder<T>(
  options: ControlOptions,
  notify: Notify,
  ask: (recorder: RunClientOptions, site: Site) => Promise<T>,
): Promise<T> {
  const site = loadSite(options);
  const bench = benchNameOf(options.bench, site);
  try {
    return await ask({ broker: brokerUrl(site), bench, log: notify }, site);
  } catch (error) {
    // A recorder elsewhere may have a bench that is unknown here, so only silence casts doubt on the name.
    throw error instanceof NoAnswer ? new NoAnswer(error.message + didYouMean(bench, benchNames(site))) : error;
  }
}

/** The bench that is named, and the way to its recorder. */
function reach(options: ControlOptions, notify: Notify) {
  const site = loadSite(options);
  const bench = loadBench(options.bench, site);
  return { data: site.data, bench, recorder: { broker: brokerUrl(site), bench: bench.name, log: notify } };
}

export async function startBenchRun(options: ControlOptions & RunOptions, notify: Notify): Promise<OpenedRun> {
  const { data, bench, recorder } = reach(options, notify);
  const details = detailsOf(bench, options);
  const { key, startUs } = await startRun(recorder, details);
  // Afterwards, so that reading the archive does not delay the start.
  warnOfNewCampaign(data, details.campaign, notify);
  return { key, bench: bench.name, procedure: details.procedure, start: isoTime(startUs) };
}

/** Resolves once the run is analysed. Without `wait`, sources that are behind are not waited for. */
export async function stopBenchRun(
  options: ControlOptions & { readonly wait: boolean },
  notify: Notify,
): Promise<RunOutcome> {
  return during('waiting for the run to be sealed', () =>
    askRecorder(options, notify, (recorder) => stopRun(recorder, options)),
  );
}

/** Gives up the bench's run, on the record. What it has of samples is sealed and voided. */
export async function abandonBenchRun(options: ControlOptions & Abandonment, notify: Notify): Promise<Abandoned> {
  return askRecorder(options, notify, (recorder, site) => {
    const reason = checkedReason(options.reason);
    return abandonRun(recorder, { reason, by: signatoryNamed(site.documents.signatories, options.by).name });
  });
}

export async function armBench(options: ControlOptions & RunOptions, notify: Notify): Promise<BenchTrigger> {
  const { data, bench, recorder } = reach(options, notify);
  const { trigger } = bench;
  if (!trigger) throw new InputError(`bench ${bench.name} has no trigger; add one to its file, or use "run start"`);
  warnOfNewCampaign(data, options.campaign, notify);
  const { procedure = trigger.procedure } = options;
  const settings = { ...(procedure === trigger.procedure && trigger.settings), ...parseSettings(options.set) };
  const details = detailsOf(bench, { ...options, procedure }, settings);
  return { bench: bench.name, trigger: await armTrigger(recorder, details) };
}

export async function disarmBench(options: ControlOptions, notify: Notify): Promise<BenchTrigger> {
  return askRecorder(options, notify, async (recorder) => ({
    bench: recorder.bench,
    trigger: await disarmTrigger(recorder),
  }));
}

export async function statusOfBench(options: ControlOptions, notify: Notify): Promise<BenchStatus> {
  return askRecorder(options, notify, benchStatus);
}
