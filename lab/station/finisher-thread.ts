import { join } from 'node:path';
import { parentPort, workerData } from 'node:worker_threads';
import { parseBench } from '../../analysis/index.js';
import { Journal } from '../../archive/journal/journal.js';
import { note } from '../../cli/output.js';
import type { Bench } from '../../core/bench/bench.js';
import { messageOf } from '../../core/errors.js';
import type { Recording } from '../../core/run/recording.js';
import type { Site } from '../../core/site/site.js';
import { withOrigins } from '../../ingest/influx/origins.js';
import type { ClosedWindow } from '../../ingest/recorder/runs/coverage.js';
import { recordingOf } from '../../ingest/recorder/runs/recording.js';
import { withArchive } from '../history/sealed-run.js';
import { type FinishedRun, finishRun } from './finish-run.js';

// The main file of the thread that finisher.ts starts.

export interface FinishRequest {
  readonly window: ClosedWindow;
  readonly benchText: string;
}

/** A bench file to read ahead of its first run. It gets no reply. */
export interface Advance {
  readonly bench: string;
  readonly benchText: string;
}

export type FinishReply = { readonly finished: FinishedRun } | { readonly failure: string };

const site: Site = workerData;

/** A recorder's benches never change while it runs. */
const benches = new Map<string, Bench>();

function benchOf(name: string, text: string): Bench {
  const bench = benches.get(text) ?? parseBench(text, name);
  benches.set(text, bench);
  return bench;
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
    const bench = benchOf(window.bench, benchText);
    const run = { key: window.key, bench, details: window.details, recording: read(window, bench) };
    return { finished: await withArchive(site.data, (archive) => finishRun(run, { archive, site, log: note })) };
  } catch (error) {
    return { failure: messageOf(error) };
  }
}

parentPort?.on('message', async (request: FinishRequest | Advance) => {
  if ('bench' in request) return void benchOf(request.bench, request.benchText);
  parentPort?.postMessage(await answer(request));
});
