import type { Event, EventKind, Statistics } from '../../core/run/result.js';
import { mean } from '../signal/series.js';

/** 1.96 √2, as ISO 5725-6 rounds it. */
const REPEATABILITY_FACTOR = 2.8;

function statistics(values: readonly number[], unit: string): Statistics {
  const average = mean(values);
  const n = values.length;
  const sd = n > 1 ? Math.sqrt(values.reduce((sum, value) => sum + (value - average) ** 2, 0) / (n - 1)) : null;
  return { mean: average, sd, repeatability: sd === null ? null : REPEATABILITY_FACTOR * sd, n, unit };
}

/** By metric. Starts and stops are never pooled: a later kind's metric of the same name is keyed like `stop.peak_delta_p`. */
export function summarise(events: readonly Event[], kinds: readonly EventKind[]): Record<string, Statistics> {
  const summary: Record<string, Statistics> = {};
  for (const kind of kinds) {
    const alike = events.filter((event) => event.kind === kind);
    for (const name of new Set(alike.flatMap(({ metrics }) => Object.keys(metrics)))) {
      const measured = alike.flatMap(({ metrics }) => metrics[name] ?? []);
      const values = measured.map(({ value }) => value);
      summary[name in summary ? `${kind}.${name}` : name] = statistics(values, measured[0].unit);
    }
  }
  return summary;
}
