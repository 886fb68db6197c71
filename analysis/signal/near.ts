import { lowerBound } from '../../core/run/recording.js';
import type { Span } from './series.js';

/** So few are quicker to look through than to search. */
const FEW = 16;

interface Index {
  /** Of the list, when it was indexed. */
  readonly length: number;
  /** The spans' places in their list, in order of their beginnings. */
  readonly order: readonly number[];
  readonly begins: readonly number[];
  /** The latest end of each and of all before it. */
  readonly reaches: readonly number[];
}

const indexes = new WeakMap<readonly Span[], Index>();

function indexOf(spans: readonly Span[]): Index {
  const known = indexes.get(spans);
  if (known?.length === spans.length) return known;
  // A fit that failed leaves NaN, which touches nothing and would spoil the order.
  const order = [...spans.keys()]
    .filter((k) => !Number.isNaN(spans[k].from))
    .sort((a, b) => spans[a].from - spans[b].from || 0);
  let latest = -Infinity;
  const reaches = order.map((k) => {
    latest = Math.max(latest, spans[k].to);
    return latest;
  });
  const index = { length: spans.length, order, begins: order.map((k) => spans[k].from), reaches };
  indexes.set(spans, index);
  return index;
}

/**
 * All the spans that share an instant with `from`..`to`, and perhaps some that do not, in their list's own order. It
 * saves each of thousands of events from looking through thousands of gaps or faults. The spans may overlap and be in
 * any order, and their list may grow but not change otherwise.
 */
export function near<S extends Span>(spans: readonly S[], { from, to }: Span): readonly S[] {
  if (spans.length <= FEW || !(from <= to)) return spans;
  const { order, begins, reaches } = indexOf(spans);
  let end = lowerBound(begins, to);
  while (begins[end] === to) end++;
  return order
    .slice(lowerBound(reaches, from), end)
    .sort((a, b) => a - b)
    .map((k) => spans[k]);
}

export const widened = ({ from, to }: Span, by: number): Span => ({ from: from - by, to: to + by });
