import type { Journal } from '../../archive/journal/journal.js';
import { journalTrouble } from '../../archive/journal/repair.js';
import type { Site } from '../../core/site/site.js';
import type { Log } from '../protocol/link.js';
import { cursorNameOf } from './mirror.js';

const EVERY_MS = 5000;
/** Receipts wait while frames are deleted, so a long backlog goes a part at a time. */
const FRAMES_AT_ONCE = 10_000;

/**
 * Drops old samples that belong to no run and, if the journal is full even so, those of sealed runs. It never drops one
 * that InfluxDB still waits for. Returns how many frames.
 */
export function prune(journal: Journal, { influx, journalKeep }: Pick<Site, 'influx' | 'journalKeep'>): number {
  const throughId = influx ? journal.cursor(cursorNameOf(influx)) : journal.lastId();
  const bounds = { throughId, olderThanMs: journalKeep * 1000, limit: FRAMES_AT_ONCE };
  return journal.prune(bounds) + (journal.whyFull() ? journal.freeSealed(bounds) : 0);
}

/** Returns a function that ends it. */
export function keepPruning(journal: Journal, site: Site, log: Log): () => void {
  const timer = setInterval(() => {
    try {
      prune(journal, site);
    } catch (error) {
      log(`cannot prune the journal: ${journalTrouble(error)}`);
    }
  }, EVERY_MS);
  return () => clearInterval(timer);
}
