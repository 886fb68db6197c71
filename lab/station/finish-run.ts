import { analyseToPlot } from '../../analysis/index.js';
import type { Handover } from '../../archive/journal/windows.js';
import type { Archive, SealedRun } from '../../archive/runs/runs.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import type { LongTest } from '../../core/parts/long-test.js';
import type { Recording } from '../../core/run/recording.js';
import type { Result } from '../../core/run/result.js';
import type { RunDetails } from '../../core/run/run.js';
import type { Site } from '../../core/site/site.js';
import type { DocumentOptions } from '../../reports/document.js';
import { runSubject } from '../documents/documents.js';
import { saveDraft } from '../documents/issuing.js';
import { documentOptionsFor } from '../documents/options.js';
import { readyToWrite } from '../history/sealed-run.js';
import type { Notify } from '../notify.js';
import { SOFTWARE } from '../package.js';

export interface RunToFinish {
  readonly key: string;
  readonly bench: Bench;
  readonly details: RunDetails;
  readonly recording: Recording;
  /** With more events than this, it throws TooManyEvents and seals nothing. */
  readonly mostEvents?: number;
}

export interface FinishedRun {
  readonly run: SealedRun;
  readonly result: Result;
  /** The path of its draft certificate. */
  readonly certificate: string;
  /** The long test that it is a part of. */
  readonly testId?: string;
  /** How the run goes on after this part. */
  readonly handover?: Handover;
  /** With the last part: the whole test, and the path of its draft report. */
  readonly whole?: { readonly test: LongTest; readonly report: string };
}

export interface Destination {
  readonly archive: Archive;
  readonly site: Site;
  readonly log: Notify;
}

/** An expired signing certificate must not keep the verdict from the operator. */
export const draftOptions = (name: string, { site, log }: Omit<Destination, 'archive'>): Promise<DocumentOptions> =>
  documentOptionsFor(site, {}, { keepKey: true }).catch((error) => {
    if (!(error instanceof InputError)) throw error;
    log(`the draft of ${name} has no letterhead and no signature: ${error.message}`);
    return {};
  });

/** Analyses a run, seals it and drafts its certificate. Called again with the same key, it seals nothing new. */
export async function finishRun(
  { key, bench, details, recording, mostEvents }: RunToFinish,
  { archive, site, log }: Destination,
): Promise<FinishedRun> {
  const earlier = archive.withKey(key);
  if (!earlier) readyToWrite(archive, log);
  async function seal() {
    const { result, plots } = analyseToPlot(recording, bench, { ...details, mostEvents });
    const run = await archive.seal({ key, software: SOFTWARE, benchText: bench.text, details, recording, result });
    return { run, plots };
  }
  // Only a run sealed just now is known to hold the samples that are at hand.
  const { run, plots } = earlier ? { run: earlier, plots: undefined } : await seal();
  const options = await draftOptions(run.name, { site, log });
  const result = archive.folderOf(run).result();
  const opened = plots && { run, bench, details, result, plots };
  return { run, result, certificate: await saveDraft(archive, runSubject(archive, run, opened), options, log) };
}
