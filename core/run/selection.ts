import { textIn } from '../wording/language.js';
import type { Finding } from './findings.js';
import type { Check, Comparison, Condition, Event } from './result.js';

/** Up to this many events, a requirement or a prediction has a row for each. */
export const FEW_EVENTS = 4;

export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()];
}

export const least = <Item>(items: readonly Item[], sizeOf: (item: Item) => number): Item =>
  items.reduce((best, item) => (sizeOf(item) < sizeOf(best) ? item : best));

/** A check of the highest sample of the whole recording. It has a value, though it belongs to no event. */
export type WholeCheck = Check & { readonly event: null; readonly value: number; readonly at_s: number };

export const isWholeCheck = (check: Check): check is WholeCheck => check.event === null && check.at_s !== undefined;

/** Stands in place of an event's kind, where such a check is exported. */
export const WHOLE_RECORDING = 'whole-recording';

const sameLimits = (a: Check, b: Check): boolean =>
  a.min === b.min &&
  a.max === b.max &&
  a.direction === b.direction &&
  textIn(a.source, 'en') === textIn(b.source, 'en');

/** Compared one by one within a metric: a key for each of a long run's checks would take seconds to write. */
export function byRequirement<C extends Check>(checks: readonly C[]): C[][] {
  const groups: C[][] = [];
  const ofMetric = new Map<string, C[][]>();
  for (const check of checks) {
    const known = ofMetric.get(check.metric) ?? [];
    const group = known.find((alike) => sameLimits(alike[0], check));
    if (group) group.push(check);
    else {
      const fresh = [check];
      groups.push(fresh);
      ofMetric.set(check.metric, [...known, fresh]);
    }
  }
  return groups;
}

export const byPrediction = (comparisons: readonly Comparison[]): Comparison[][] =>
  groupBy(comparisons, ({ metric, place }) => `${metric} ${place}`);

/** These are parts of a cycle, or no cycle at all. */
const UNCOUNTED = ['snub', 'revolution', 'hold', 'run'];

/**
 * A start and its stop are one cycle, and so is either alone. `counted` is the kind that counts, where a window is
 * whole cycles by its form.
 */
export function cyclesIn(events: readonly Pick<Event, 'kind'>[], counted?: string): number {
  const counts = groupBy(events, ({ kind }) => kind).map((alike) => [alike[0].kind, alike.length] as const);
  return cyclesOf(counts, counted);
}

/** The same, from how many events there are of each kind. */
export function cyclesOf(counts: readonly (readonly [kind: string, count: number])[], counted?: string): number {
  const kinds = counts.filter(([kind]) => (counted ? kind === counted : !UNCOUNTED.includes(kind)));
  return Math.max(0, ...kinds.map(([, count]) => count));
}

/** The check that is nearest its limit, or furthest beyond it. */
export const worstCheck = <C extends Check>(checks: readonly C[]): C =>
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

/** One that stands for `count` of a group of `total`. */
export interface Tally<Item> {
  readonly item: Item;
  readonly count: number;
  readonly total: number;
}

const OUTCOMES: readonly Check['verdict'][] = ['invalid', 'fail', 'inconclusive', 'pass'];

/** For each requirement, the worst check of each outcome short of a pass, or else the one nearest its limit. Worst first. */
export const tallyChecks = <C extends Check>(checks: readonly C[]): Tally<C>[] =>
  byRequirement(checks)
    .flatMap((all) => groupBy(all, (check) => `${isWholeCheck(check)}`))
    .flatMap((all) => {
      const unmet = all.filter(({ verdict }) => verdict !== 'pass');
      return groupBy(unmet.length > 0 ? unmet : all, ({ verdict }) => verdict).map((alike) => ({
        item: worstCheck(alike),
        count: alike.length,
        total: all.length,
      }));
    })
    .sort((a, b) => OUTCOMES.indexOf(a.item.verdict) - OUTCOMES.indexOf(b.item.verdict));

/** For each condition, the first event that did not meet it, or else the first that did. Those not met come first. */
export const tallyConditions = (conditions: readonly Condition[]): Tally<Condition>[] =>
  groupBy(conditions, ({ metric, min, max }) => `${metric} ${min} ${max}`)
    .map((all) => {
      const unmet = all.filter(({ met }) => !met);
      return { item: unmet[0] ?? all[0], count: unmet.length || all.length, total: all.length };
    })
    .sort((a, b) => Number(a.item.met) - Number(b.item.met));

const EFFECTS: readonly Finding['effect'][] = ['invalid', 'inconclusive', 'reported'];

export const sortOf = ({ reason, channel, effect, details }: Finding): string =>
  `${reason} ${channel} ${effect} ${details.term}`;

/** The first of each sort of finding, those that bear on the verdict before the others. */
export const tallyFindings = <F extends Finding>(findings: readonly F[]): Tally<F>[] =>
  groupBy(findings, sortOf)
    .map((alike) => ({ item: alike[0], count: alike.length, total: findings.length }))
    .sort((a, b) => EFFECTS.indexOf(a.item.effect) - EFFECTS.indexOf(b.item.effect));

export const alone = <Item>(item: Item): Tally<Item> => ({ item, count: 1, total: 1 });

/** The worst outcome of each event that was judged, by its index. */
export function outcomesOf(checks: readonly Check[]): Map<number, Check['verdict']> {
  const outcomes = new Map<number, Check['verdict']>();
  for (const { event, verdict } of checks) {
    if (event !== null && OUTCOMES.indexOf(verdict) <= OUTCOMES.indexOf(outcomes.get(event) ?? 'pass'))
      outcomes.set(event, verdict);
  }
  return outcomes;
}

/** Each event's number among those of its kind, from 1. */
export function ordinalsOf(events: readonly Pick<Event, 'kind'>[]): number[] {
  const counts = new Map<string, number>();
  return events.map(({ kind }) => {
    const ordinal = (counts.get(kind) ?? 0) + 1;
    counts.set(kind, ordinal);
    return ordinal;
  });
}
