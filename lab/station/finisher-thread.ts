import { join } from 'node:path';
import { parentPort, workerData } from 'node:worker_threads';
import { parseBench } from '../../analysis/index.js';
import { Journal } from '../../archive/journal/journal.js';
import type { Archive } from '../../archive/runs/runs.js';
import type { Bench } from '../../core/bench/bench.js';
import { followRawReadings } from '../../core/bench/conversion-check.js';
import { messageOf } from '../../core/errors.js';
import type { Recording } from '../../core/run/recording.js';
import type { Site } from '../../core/site/site.js';
import { withOrigins } from '../../ingest/influx/origins.js';
import type { ClosedWindow } from '../../ingest/recorder/runs/coverage.js';
import { recordingOf } from '../../ingest/recorder/runs/recording.js';
import { withArchive } from '../history/sealed-run.js';
import type { Notify } from '../notify.js';
import { finishRunOrPart } from '../parts/finish-part.js';
import type { FinishedRun } from './finish-run.js';

// The main file of the thread that finisher.ts starts.

export interface FinishRequest {
  readonly window: ClosedWindow;
  readonly benchText: string;
  readonly goesOn?: boolean;
}

export type FinishReply = { readonly finished: FinishedRun } | { readonly failure: string };

export type FinishMessage = FinishReply | { readonly note: string };

const site: Site = workerData;
const send = (message: FinishMessage) => parentPort?.postMessage(message);
const notify: Notify = (note) => send({ note });

function read(window: ClosedWindow, bench: Bench): Recording {
  const journal = Journal.open(join(site.data, 'journal.db'));
  try {
    return followRawReadings(withOrigins(recordingOf(journal, window, bench), journal, window), bench);
  } finally {
    journal.close();
  }
}

async function answer({ window, benchText, goesOn }: FinishRequest): Promise<FinishReply> {
  try {
    const bench = parseBench(benchText, window.bench);
    const finish = (archive: Archive) =>
      finishRunOrPart({ window, bench, goesOn }, () => read(window, bench), { archive, site, log: notify });
    return { finished: await withArchive(site.data, finish) };
  } catch (error) {
    return { failure: messageOf(error) };
  }
}

parentPort?.on('message', async (request: FinishRequest) => send(await answer(request)));
