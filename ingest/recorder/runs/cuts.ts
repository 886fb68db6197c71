import type { Journal } from '../../../archive/journal/journal.js';
import type { RunWindow } from '../../../archive/journal/windows.js';
import { toMicroseconds } from '../../../core/parts/part.js';
import { streamsOf } from './coverage.js';

/** Tells when a run has outgrown the longest run, so that a part of it must be sealed. */
export class Cuts {
  /** By a run's key: its limit, and how many values the journal must have taken before it is worth counting again. */
  private readonly known = new Map<string, { most: number; due: number }>();

  constructor(
    private readonly journal: Journal,
    private readonly mostValuesOf: (window: RunWindow) => number,
  ) {}

  /** The time up to which the run's next part is read. Undefined while all that is left fits in one run. */
  cutOf(window: RunWindow): number | undefined {
    const { journal } = this;
    const { key, startUs, endUs, part } = window;
    const { most, due } = this.known.get(key) ?? { most: this.mostValuesOf(window), due: 0 };
    if (journal.tallies.taken < due) return undefined;
    const streams = streamsOf(journal, window).map(({ id }) => id);
    const ownFromUs = startUs + toMicroseconds(part?.from_s ?? 0);
    let [all, own, cutUs] = [0, 0, startUs];
    for (const { untilUs, values } of journal.tallies.between(streams, startUs, endUs ?? Number.MAX_SAFE_INTEGER)) {
      // Most of a part is new, however dense its overlap with the one before.
      if (all + values > most && own > most / 2 && untilUs > cutUs) {
        this.known.set(key, { most, due: 0 });
        return cutUs;
      }
      all += values;
      if (untilUs > ownFromUs) own += values;
      cutUs = untilUs;
    }
    this.known.set(key, { most, due: journal.tallies.taken + most - all });
    return undefined;
  }

  /** Call when a run is finished, or when its start has moved. */
  forget(key: string): void {
    this.known.delete(key);
  }
}
