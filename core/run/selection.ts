import type { Check, Comparison, Event } from './result.js';

/** Up to this many events, a requirement or a prediction has a row for each. */
export const FEW_EVENTS = 4;

export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return [...groups.values()];
}

const least = <Item>(items: readonly Item[], sizeOf: (item: Item) => number): Item =>
  items.reduce((best, item) => (sizeOf(item) < sizeOf(best) ? item : best));

/** A check of the highest sample of the whole recording. It has a value, though it belongs to no event. */
export type WholeCheck = Check & { readonly event: null; readonly value: number; readonly at_s: number };

export const isWholeCheck = (check: Check): check is WholeCheck => check.event === null && check.at_s !== undefined;

/** Stands in place of an event's kind, where such a check is exported. */
export const WHOLE_RECORDING = 'whole-recording';

export const byRequirement = (checks: readonly Check[]): Check[][] =>
  groupBy(checks, ({ metric, min, max, source, direction }) => JSON.stringify([metric, min, max, source, direction]));

export const byPrediction = (comparisons: readonly Comparison[]): Comparison[][] =>
  groupBy(comparisons, ({ metric, place }) => `${metric} ${place}`);

/** These are parts of a cycle, or no cycle at all. */
const UNCOUNTED = ['snub', 'revolution', 'hold', 'run'];

/**
 * A start and its stop are one cycle, and so is either alone. `counted` is the kind that counts, where a window is
 * whole cycles by its form.
 */
export function cyclesIn(events: readonly Pick<Event, 'kind'>[], counted?: string): number {
  const kinds = groupBy(events, ({ kind }) => kind).filter(([{ kind }]) =>
    counted ? kind === counted : !UNCOUNTED.includes(kind),
  );
  return Math.max(0, ...kinds.map(({ length }) => length));
}

/** The check that is nearest its limit, or furthest beyond it. */
export const worstCheck = (checks: readonly Check[]): Check =>
  least(checks, ({ value, min, max }) =>
    value === null ? Infinity : Math.min(value - (min ?? -Infinity), (max ?? Infinity) - value),
  );

export const worstComparison = (comparisons: readonly Comparison[]): Comparison =>
  least(comparisons, ({ deviation }) => (deviation === null ? Infinity : -Math.abs(deviation)));

/** The rows for one requirement. No value that didn't pass is ever left out. */
export function checksShown(checks: readonly Check[]): readonly Check[] {
  if (checks.length > 1 && checks.every(({ value }) => value === null)) return [{ ...checks[0], event: null }];
  if (checks.length <= FEW_EVENTS) return checks;
  const unmet = checks.filter(({ verdict }) => verdict !== 'pass');
  return unmet.length > 0 ? unmet : [worstCheck(checks)];
}
