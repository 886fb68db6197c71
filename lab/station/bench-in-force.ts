import { parseBench, planOf } from '../../analysis/index.js';
import type { BenchTexts } from '../../archive/bench-texts.js';
import type { Journal } from '../../archive/journal/journal.js';
import type { RunWindow } from '../../archive/journal/windows.js';
import { sha256 } from '../../archive/storage/durable-files.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError, messageOf } from '../../core/errors.js';
import { nowUs } from '../../ingest/protocol/clock.js';
import type { BenchFileStatus } from '../../ingest/protocol/status.js';
import type { BenchKeeper } from '../../ingest/recorder/context.js';
import type { Notify } from '../notify.js';
import { BenchWatch } from '../site/bench-watch.js';
import type { BenchFile } from '../site/benches.js';

const REMIND_EVERY_MS = 60_000;

export interface InForceOptions {
  readonly journal: Journal;
  readonly texts: BenchTexts;
  readonly log: Notify;
  readonly onChange: (bench: Bench) => void;
}

/** Decides which text of a bench's file is in force, and which one each run is sealed with. */
export class BenchInForce implements BenchKeeper {
  bench: Bench;
  private readonly watch: BenchWatch;
  /** Why a good edit could not be put in force. */
  private failure?: string;
  private said = { message: '', atMs: 0 };

  constructor(
    file: BenchFile,
    private readonly options: InForceOptions,
  ) {
    const { texts } = options;
    const { name, text } = file.bench;
    this.watch = new BenchWatch(file);
    const stored = texts.inForce(name);
    const held = stored !== undefined && stored !== text && this.isRunOpen(false) ? this.parsed(stored) : undefined;
    this.bench = held ?? file.bench;
    if (!held && stored !== text) this.store(file.bench);
  }

  refresh(opening: boolean): Bench {
    const { watch } = this;
    if (opening) watch.settle();
    else watch.poll();
    this.failure = undefined;
    if (watch.bench.text !== this.bench.text && !this.isRunOpen(opening)) this.putInForce(watch.bench);
    this.remark(opening);
    return this.bench;
  }

  status(): BenchFileStatus {
    const { path, problem = this.failure ?? null, bench } = this.watch;
    return { path, sha256: sha256(Buffer.from(this.bench.text)), problem, waiting: bench.text !== this.bench.text };
  }

  /** The one that it was opened under, unless that does not have its test: then only a corrected file can save it. */
  benchOf({ key, details }: RunWindow): Bench {
    const text = this.options.texts.earlierOf(key);
    if (text === undefined) return this.bench;
    try {
      const bench = parseBench(text, this.watch.path);
      planOf(bench, details.procedure, details.settings);
      return bench;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const why = `the bench file that the run ${key} was opened under cannot analyse it (${error.message})`;
      this.options.log(`${this.bench.name}: WARNING: ${why}, so the one now in force is used`);
      return this.bench;
    }
  }

  private parsed(text: string): Bench | undefined {
    try {
      return parseBench(text, this.watch.path);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return undefined;
    }
  }

  /**
   * A replay needs neither the trigger nor the devices, so it holds nothing up. A triggered run knows its end before
   * that comes, and gives way only to the next run.
   */
  private isRunOpen(opening: boolean): boolean {
    return this.options.journal.windows
      .unfinished(this.watch.bench.name)
      .some(
        ({ ownStream, endUs, triggered }) =>
          ownStream === null && (endUs === null || (triggered && !opening && endUs > nowUs())),
      );
  }

  private store({ name, text }: Bench): void {
    const { journal, texts } = this.options;
    const unfinished = journal.windows.unfinished(name).map(({ key }) => key);
    texts.putInForce(name, text, unfinished);
  }

  private putInForce(bench: Bench): void {
    try {
      this.store(bench);
    } catch (error) {
      this.failure = `the edit of ${this.watch.path} cannot be stored: ${messageOf(error)}; check the disk`;
      return;
    }
    this.bench = bench;
    this.said.message = '';
    this.options.onChange(bench);
    this.options.log(`${bench.name}: the edited bench file ${this.watch.path} is now in force`);
  }

  /** A problem is told again at each run and each minute. */
  private remark(opening: boolean): void {
    const { path, problem = this.failure, bench } = this.watch;
    const waiting = bench.text === this.bench.text ? '' : `the edit of ${path} waits until the open run has ended`;
    const message = problem ? `WARNING: the last good bench file stays in force, because ${problem}` : waiting;
    const due = problem !== undefined && (opening || performance.now() - this.said.atMs > REMIND_EVERY_MS);
    if (message === this.said.message && !due) return;
    this.options.log(`${bench.name}: ${message || `${path} is again the bench file in force`}`);
    this.said = { message, atMs: performance.now() };
  }
}
