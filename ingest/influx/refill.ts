import type { Journal } from '../../archive/journal/journal.js';
import type { Archive } from '../../archive/runs/runs.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import { during, inTurn, reach } from '../../core/progress.js';
import type { Log } from '../protocol/link.js';
import { type Feed, Forwarder } from './forwarder.js';
import { resultLines } from './result-feed.js';
import { sampleFeed } from './sample-feed.js';
import { sealedBatches } from './sealed-samples.js';
import type { InfluxWriter } from './writing/writer.js';

/** Longer than one request may take. */
const PATIENCE_MS = 45_000;

export interface RefillOptions {
  readonly writer: InfluxWriter;
  readonly journal: Journal;
  readonly archive: Archive;
  /** They say in which unit each channel is written. */
  readonly benches: readonly Bench[];
  readonly log: Log;
}

export interface Refilled {
  /** Sealed revisions that were written. */
  runs: number;
  /** Those of them that came from a file, and so gave results but no samples. */
  withoutSamples: string[];
  /** Those that could not be read. */
  damaged: string[];
  /** Writes of which InfluxDB refused some points for good. */
  rejectedWrites: number;
}

/** Starts at the beginning and saves no cursor, which is what lets a recorder go on meanwhile. */
async function send(feed: Omit<Feed, 'cursor' | 'setCursor'>, { writer, log }: RefillOptions): Promise<number> {
  const quiet = (message: string) => log(message.replace('; they are kept and will follow', ''));
  const setCursor = (position: number) => reach(position / feed.end());
  const forwarder = new Forwarder({ feed: { ...feed, cursor: () => 0, setCursor }, writer, log: quiet });
  forwarder.start();
  const drained = await forwarder.drain(PATIENCE_MS);
  forwarder.stop();
  if (drained) return forwarder.rejectedWrites;
  throw new InputError(`the refill stopped at the ${feed.name}; mend the cause above, and run it again`);
}

/** Writes all that the data folder holds. Each point has the series and time it had before, so it is never doubled. */
export async function refill(options: RefillOptions): Promise<Refilled> {
  const { journal, archive, benches, log } = options;
  const done: Refilled = { runs: 0, withoutSamples: [], damaged: [], rejectedWrites: 0 };

  for (const run of inTurn(archive.after(0, archive.lastPosition()), ({ name }) => `writing ${name}`)) {
    let batches: (() => string)[];
    try {
      const folder = archive.folderOf(run);
      const [data, result, timeZeroUs] = [folder.data(), folder.result(), folder.timeZeroUs()];
      const bench = benches.find(({ name }) => name === run.bench);
      // The journal has each value to the bit as it was sent, unless it needed the room.
      const window = journal.windows.get(run.key);
      const inJournal = Boolean(window?.outcome) && !window?.freed;
      // A later revision has the same samples, or ones recomputed from them that InfluxDB never held.
      const sent = !inJournal && run.revision === 1;
      batches = sent && 'recording' in data ? sealedBatches(data.recording, run.bench, bench) : [];
      if (sent && batches.length === 0) done.withoutSamples.push(run.name);
      batches.push(() => resultLines(run, result, timeZeroUs));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      log(`run ${run.name} is left out: ${error.message}`);
      done.damaged.push(run.name);
      continue;
    }
    const after = (i: number) => (i < batches.length ? { lines: batches[i](), through: i + 1 } : undefined);
    done.rejectedWrites += await send({ name: `points of run ${run.name}`, end: () => batches.length, after }, options);
    done.runs++;
  }

  const samples = sampleFeed({ journal, cursorName: '', benches, log });
  done.rejectedWrites += await during("writing the journal's samples", () =>
    send({ ...samples, name: "journal's samples" }, options),
  );
  return done;
}
