import { Worker } from 'node:worker_threads';
import { messageOf } from '../../core/errors.js';
import type { Site } from '../../core/site/site.js';
import type { ReadyRun } from '../../ingest/recorder/recorder.js';
import type { Notify } from '../notify.js';
import { packagePath } from '../package.js';
import type { FinishedRun } from './finish-run.js';
import type { FinishMessage, FinishReply, FinishRequest } from './finisher-thread.js';

export interface FinisherOptions {
  readonly site: Site;
  readonly log: Notify;
  /** Another main file for the thread. */
  readonly main?: string;
}

class ThreadLost extends Error {}

/**
 * Reads, analyses, seals and draws runs on a thread of its own, so that no bench's receipts wait for another's
 * certificate. It takes one run at a time, so benches that stop together need no more memory than one.
 */
export class Finisher {
  private thread?: Worker;
  private queue: Promise<unknown> = Promise.resolve();
  private current?: { resolve(reply: FinishReply): void; reject(error: Error): void };

  constructor(private readonly options: FinisherOptions) {}

  /** The thread gets ready in the background, so that the first run need not wait for its code to load. */
  start(): void {
    this.thread ??= this.spawn();
  }

  /** Waits for the runs that it has been given. */
  async stop(): Promise<void> {
    await this.queue;
    await this.release();
  }

  private async release(): Promise<void> {
    const { thread } = this;
    this.thread = undefined;
    await thread?.terminate();
  }

  finish({ window, bench, goesOn }: ReadyRun): Promise<FinishedRun> {
    const request = { window, benchText: bench.text, goesOn };
    const finished = this.queue.then(() =>
      this.ask(request).catch((error) => {
        if (!(error instanceof ThreadLost)) throw error;
        // A run is sealed once under its key, however far the first attempt got.
        this.options.log(`${bench.name}: ${error.message}; trying once more`);
        return this.ask(request);
      }),
    );
    this.queue = finished.catch(() => {});
    return finished;
  }

  private async ask(request: FinishRequest): Promise<FinishedRun> {
    const reply = await new Promise<FinishReply>((resolve, reject) => {
      this.current = { resolve, reject };
      this.start();
      this.thread?.postMessage(request);
    });
    if ('failure' in reply) throw new Error(reply.failure);
    // An idle thread keeps its garbage, so each part of a long test gets a fresh one.
    if (reply.finished.handover) await this.release();
    return reply.finished;
  }

  private spawn(): Worker {
    const { site, log, main = packagePath('dist/lab/station/finisher-thread.js') } = this.options;
    const thread = new Worker(main, { workerData: site });
    const lose = (why: string) => {
      if (thread !== this.thread) return;
      this.thread = undefined;
      this.current?.reject(new ThreadLost(`the analysis was cut short (${why})`));
    };
    return thread
      .on('message', (message: FinishMessage) =>
        'note' in message ? log(message.note) : this.current?.resolve(message),
      )
      .on('error', (error) => lose(messageOf(error)))
      .on('exit', (status) => lose(`status ${status}`));
  }
}
