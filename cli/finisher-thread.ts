import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { parentPort, workerData } from 'node:worker_threads';
import { analyse, parseBench, planOf, plotsOf } from '../analysis/index.js';
import { Journal } from '../archive/journal.js';
import type { Bench } from '../core/bench.js';
import { messageOf } from '../core/errors.js';
import type { Recording } from '../core/recording.js';
import type { Site } from '../core/site.js';
import { exampleSettings, simulate } from '../fixtures/simulators/index.js';
import { withOrigins } from '../ingest/influx/origins.js';
import type { ClosedWindow } from '../ingest/recorder/coverage.js';
import { recordingOf } from '../ingest/recorder/recording.js';
import { renderCertificate } from '../reports/certificate.js';
import { prepareKeyPair } from '../reports/signing/self-signed.js';
import { loadBench } from './benches.js';
import { documentOptionsFor } from './document-options.js';
import { type FinishedRun, finishRun } from './finish-run.js';
import { note } from './output.js';
import { withArchive } from './sealed-run.js';

// The main file of the thread that finisher.ts starts.

export interface FinishRequest {
  readonly window: ClosedWindow;
  readonly benchText: string;
}

export type FinishReply = { readonly finished: FinishedRun } | { readonly failure: string };

const site: Site = workerData;

// An idle thread collects no garbage, so one run's samples would still be in memory when the next one's are read.
setFlagsFromString('--expose-gc');
const collectGarbage: () => void = runInNewContext('gc');

/** Draws a simulated run's certificate and stores nothing: fonts are then parsed, and the code compiled. */
async function rehearse(): Promise<void> {
  const options = await documentOptionsFor(site, {}, { keepKey: false });
  if (options.signer?.kind === 'one-off') prepareKeyPair();
  const bench = loadBench('brake-dynamometer');
  const details = { procedure: 'stop', settings: exampleSettings(bench, 'stop') };
  const { procedure, setup } = planOf(bench, details.procedure, details.settings);
  const recording = simulate({ bench, procedure, setup, seed: 1 });
  const result = analyse(recording, bench, details);
  await renderCertificate({ ...options, result, plots: plotsOf(recording, bench, result) });
}

function read(window: ClosedWindow, bench: Bench): Recording {
  const journal = Journal.open(join(site.data, 'journal.db'));
  try {
    return withOrigins(recordingOf(journal, window, bench), journal, window.key);
  } finally {
    journal.close();
  }
}

async function answer({ window, benchText }: FinishRequest): Promise<FinishReply> {
  try {
    const bench = parseBench(benchText, window.bench);
    const run = { key: window.key, bench, details: window.details, recording: read(window, bench) };
    return { finished: await withArchive(site.data, (archive) => finishRun(run, { archive, site, log: note })) };
  } catch (error) {
    return { failure: messageOf(error) };
  }
}

// Whatever spoils the rehearsal is reported when a real run meets it.
await rehearse().catch(() => {});
collectGarbage();
parentPort?.on('message', async (request: FinishRequest) => {
  parentPort?.postMessage(await answer(request));
  collectGarbage();
});
