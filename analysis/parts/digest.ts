// The few events of a long test that decide its verdict, under its own limits or under any that a campaign adds.
import { isBrakeStop } from '../../core/history/test-plan.js';
import type { Digest } from '../../core/parts/long-test.js';
import type { Metric } from '../../core/run/result.js';
import {
  byPrediction,
  groupBy,
  least,
  tallyChecks,
  tallyConditions,
  tallyFindings,
  worstComparison,
} from '../../core/run/selection.js';

/** The event for which each of these is least is the nearest to some limit, however that is decided. */
const NEARNESS: readonly ((metric: Metric) => number)[] = [1, -1].flatMap((side) => [
  ({ value }: Metric) => side * value,
  ({ value, uncertainty }: Metric) => side * value - (uncertainty ?? 0),
  ({ value, uncertainty }: Metric) => side * value + (uncertainty ?? 0),
  ({ value, uncertainty, if_real = value }: Metric) => side * if_real - (uncertainty ?? 0),
  ({ value, lower_bound }: Metric) => (lower_bound ? side * value : Infinity),
]);

function extremesIn({ events }: Digest): number[] {
  return groupBy([...events.keys()], (i) => `${events[i].kind} ${events[i].direction}`).flatMap((alike) =>
    [...new Set(alike.flatMap((i) => Object.keys(events[i].metrics)))].flatMap((name) => {
      const having = alike.filter((i) => Object.hasOwn(events[i].metrics, name));
      const lacking = alike.find((i) => !Object.hasOwn(events[i].metrics, name));
      return [
        ...NEARNESS.map((nearness) => least(having, (i) => nearness(events[i].metrics[name]))),
        lacking ?? alike[0],
      ];
    }),
  );
}

type OfEvent = { readonly event: number | null };

/** The lists that point into `events`, each through `change`. */
function withLists(digest: Digest, change: <Item extends OfEvent>(items: readonly Item[]) => Item[]): Digest {
  const { checks, conditions, comparisons, findings } = digest;
  return {
    ...digest,
    checks: change(checks),
    conditions: change(conditions),
    comparisons: change(comparisons),
    findings: change(findings),
  };
}

/** Drops all but the telling events. A campaign counts brake stops one by one, so those all stay. */
export function thinned(digest: Digest): Digest {
  const { events, checks, conditions, comparisons, findings } = digest;
  const telling = new Set<OfEvent>([
    ...[...tallyChecks(checks), ...tallyConditions(conditions), ...tallyFindings(findings)].map(({ item }) => item),
    ...byPrediction(comparisons).map(worstComparison),
  ]);
  const stops = isBrakeStop(digest.bench, digest.procedure) ? [...events.keys()] : [];
  const kept = [...new Set([...[...telling].flatMap(({ event }) => event ?? []), ...extremesIn(digest), ...stops])];
  const places = new Map(kept.sort((a, b) => a - b).map((event, place) => [event, place]));
  return withLists({ ...digest, events: kept.map((event) => events[event]) }, (items) =>
    items.flatMap((item) => {
      if (item.event === null) return telling.has(item) ? [item] : [];
      return places.has(item.event) ? [{ ...item, event: places.get(item.event) }] : [];
    }),
  );
}

/** One digest after another. All that is not a list of events is the first's. */
export function followedBy(first: Digest, second: Digest): Digest {
  const moved = withLists(second, (items) =>
    items.map((item) => (item.event === null ? item : { ...item, event: item.event + first.events.length })),
  );
  const instruments = groupBy([...first.instruments, ...second.instruments], ({ channel }) => channel);
  return {
    ...first,
    simulated: first.simulated || second.simulated,
    events: [...first.events, ...moved.events],
    checks: [...first.checks, ...moved.checks],
    conditions: [...first.conditions, ...moved.conditions],
    comparisons: [...first.comparisons, ...moved.comparisons],
    findings: [...first.findings, ...moved.findings],
    instruments: instruments.map((alike) => ({
      ...alike[0],
      samples: alike.reduce((sum, { samples }) => sum + samples, 0),
    })),
  };
}
