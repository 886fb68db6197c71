import type { Journal } from '../../archive/journal/journal.js';
import type { Bench } from '../../core/bench/bench.js';
import type { Log } from '../protocol/link.js';

/** What each part of the recorder is given for the one bench that it works on. */
export interface BenchContext {
  readonly journal: Journal;
  readonly bench: Bench;
  readonly log: Log;
  /** For trouble that lasts: one subject is logged at most every 10 s. */
  readonly complain: (subject: string, message: string) => void;
  readonly publish: (topic: string, payload: Buffer | string) => void;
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
