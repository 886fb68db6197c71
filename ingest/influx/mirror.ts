import type { Journal } from '../../archive/journal/journal.js';
import type { Archive } from '../../archive/runs/runs.js';
import type { Bench } from '../../core/bench/bench.js';
import { messageOf } from '../../core/errors.js';
import { type InfluxSettings, withoutCredentials } from '../../core/site/site.js';
import type { Log } from '../protocol/link.js';
import { Forwarder } from './forwarder.js';
import { Health } from './health.js';
import { resultFeed } from './result-feed.js';
import { sampleFeed } from './sample-feed.js';
import type { InfluxWriter } from './writing/writer.js';
import { writerFor } from './writing/writers.js';

const HEALTH_EVERY_MS = 5000;

/** Each server and database has a cursor of its own, so a new one is given all that is still kept. */
export const cursorNameOf = ({ url, database, org }: InfluxSettings): string =>
  `influx ${withoutCredentials(url).replace(/\/$/, '')} ${org ? `${org}/` : ''}${database}`;

export interface MirrorOptions {
  readonly influx: InfluxSettings;
  readonly journal: Journal;
  readonly archive: Archive;
  readonly benches: readonly Bench[];
  readonly log: Log;
}

/** Keeps InfluxDB supplied with the journal's samples, the archive's results and the sources' health. */
export class InfluxMirror {
  readonly samples: Forwarder;
  readonly results: Forwarder;
  private readonly writer: InfluxWriter;
  private readonly health: Health;
  private stopper = new AbortController();
  private timer?: NodeJS.Timeout;

  constructor(private readonly options: MirrorOptions) {
    const { influx, journal, archive, benches, log } = options;
    const cursorName = cursorNameOf(influx);
    const writer = writerFor(influx);
    // The list may grow.
    const names = { [Symbol.iterator]: () => benches.map(({ name }) => name).values() };
    this.writer = writer;
    this.samples = new Forwarder({ feed: sampleFeed({ journal, cursorName, benches, log }), writer, log });
    this.results = new Forwarder({ feed: resultFeed({ archive, cursorName, log }), writer, log });
    this.health = new Health(journal, names);
  }

  start(): void {
    this.stopper = new AbortController();
    this.samples.start();
    this.results.start();
    void this.reportHealth();
    this.timer = setInterval(() => void this.reportHealth(), HEALTH_EVERY_MS);
  }

  stop(): void {
    clearInterval(this.timer);
    this.stopper.abort();
    this.samples.stop();
    this.results.stop();
  }

  /** Waits for all that is stored now. False if InfluxDB takes nothing for `patienceMs`. */
  async drain(patienceMs: number): Promise<boolean> {
    const drained = await Promise.all([this.samples.drain(patienceMs), this.results.drain(patienceMs)]);
    return drained.every(Boolean);
  }

  reportHealth(): Promise<void> {
    return this.report("the sources' health", () => this.health.lines(this.samples.backlog()));
  }

  /** For points that describe the moment, and so are sent once and never kept for a retry. */
  async report(what: string, linesOf: () => string): Promise<void> {
    try {
      const lines = linesOf();
      if (lines !== '' && !this.samples.outage) await this.writer.write(lines, this.stopper.signal);
    } catch (error) {
      this.options.log(`cannot report ${what}: ${messageOf(error)}`);
    }
  }
}
