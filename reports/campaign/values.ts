// One value of each metric for a row of the log, where its run measured it many times.
import type { LoggedStop } from '../../core/history/campaign.js';
import type { Event, Metric, Result } from '../../core/run/result.js';
import { groupBy, worstCheck } from '../../core/run/selection.js';

/** Names a metric as `labelIn` reads it: with its kind of event and its direction, where there is more than one. */
export type SeriesOf = (event: Event, metric: string) => string;

const isOwn = ({ workings = [] }: Result, metric: string) =>
  workings.some(({ of, name }) => of === 'metric' && name === metric);

/** All of a whole run's metrics, and of a stop's those that its bench file defines. A stop's standard ones need no choosing. */
function measuredIn({ event: stop, whole }: Pick<LoggedStop, 'event' | 'whole'>, result: Result) {
  return result.events.flatMap((event, index) =>
    Object.keys(event.metrics)
      .filter((name) => whole || (stop !== null && isOwn(result, name) && (index === stop || event.kind !== 'stop')))
      .map((name) => ({ event, index, name })),
  );
}

export function seriesAmong(rows: readonly (readonly [LoggedStop, Result])[]): SeriesOf {
  const kinds = new Map<string, Set<string>>();
  const ways = new Set<string>();
  for (const { event, name } of rows.flatMap(([row, result]) => measuredIn(row, result))) {
    kinds.set(name, (kinds.get(name) ?? new Set<string>()).add(event.kind));
    ways.add(`${event.kind} ${name} ${event.direction}`);
  }
  return ({ kind, direction }, name) => {
    const bothWays = ways.has(`${kind} ${name} forward`) && ways.has(`${kind} ${name} reverse`);
    return [(kinds.get(name)?.size ?? 0) > 1 && kind, bothWays && direction, name].filter(Boolean).join('.');
  };
}

/** Each is one that was measured: the nearest to its limit or furthest past it, or with no limit the middle one. */
export function valuesOf(row: LoggedStop, result: Result, seriesOf: SeriesOf): Record<string, Metric> {
  const series = groupBy(measuredIn(row, result), ({ event, name }) => seriesOf(event, name)).map((alike) => {
    const [{ event, name }, indices] = [alike[0], new Set<number | null>(alike.map(({ index }) => index))];
    const checks = row.checks.filter((check) => check.metric === name && indices.has(check.event));
    const sorted = alike.map((one) => one.event.metrics[name]).sort((a, b) => a.value - b.value);
    const worst = checks.length > 0 ? worstCheck(checks).event : null;
    return [seriesOf(event, name), worst === null ? sorted[sorted.length >> 1] : result.events[worst].metrics[name]];
  });
  return Object.fromEntries(series);
}
