import type { Journal } from '../../archive/journal/journal.js';
import type { RunWindow } from '../../archive/journal/windows.js';
import type { Bench } from '../../core/bench/bench.js';
import type { Log } from '../protocol/link.js';
import type { BenchFileStatus } from '../protocol/status.js';

/** What each part of the recorder is given for the one bench that it works on. */
export interface BenchContext {
  readonly journal: Journal;
  /** As it was at the start, so only its name is sure to hold. A part that needs more is told of each edit. */
  readonly bench: Bench;
  readonly log: Log;
  /** For trouble that lasts: one subject is logged at most every 10 s. */
  readonly complain: (subject: string, message: string) => void;
  readonly publish: (topic: string, payload: Buffer | string) => void;
}

/** Follows a bench's file. It is passed in, because ingest/ knows no rigs and so cannot read one. */
export interface BenchKeeper {
  /** The bench in force, after a look at the file. `opening`: a run is about to open, and must not miss an edit. */
  refresh(opening: boolean): Bench;
  /** The bench that a run is sealed with. */
  benchOf(window: RunWindow): Bench;
  status(): BenchFileStatus;
}

const COMPLAIN_EVERY_MS = 10_000;

export function complainerTo(log: Log): BenchContext['complain'] {
  const complainedAt = new Map<string, number>();
  return (subject, message) => {
    if (performance.now() - (complainedAt.get(subject) ?? -Infinity) < COMPLAIN_EVERY_MS) return;
    complainedAt.set(subject, performance.now());
    log(message);
  };
}
