// What is drawn as points: a metric against the event's or the cycle's number, and characteristic curves.
import { isEndurance } from '../../core/run/cycles.js';
import type { Characteristic, Plot } from '../../core/run/plot.js';
import type { Check, Comparison, Result } from '../../core/run/result.js';
import { byPrediction, byRequirement, groupBy, ordinalsOf } from '../../core/run/selection.js';
import type { Unit } from '../../core/units.js';
import { formatLimits, formatQuantity } from '../../core/wording/display.js';
import { directed, labelIn } from '../../core/wording/terms.js';
import { LIMIT, PREDICTED } from '../layout/chart.js';
import { type Page, unitOf } from '../page.js';
import { drawPointCharts, type Level, type PointChart, type Scale } from './point-chart.js';

/** One metric over some of the events, which are given by their indexes. */
interface Sequence {
  readonly metric: string;
  readonly events: readonly number[];
}

/** Finds a sequence's checks or comparisons. Each list is sorted by metric once, however many charts ask. */
function finder<Item extends Pick<Check, 'metric' | 'event'>>() {
  const indexes = new WeakMap<readonly Item[], Map<string, Item[]>>();
  return (items: readonly Item[], { metric, events }: Sequence): Item[] => {
    const index =
      indexes.get(items) ?? new Map(groupBy(items, (item) => item.metric).map((all) => [all[0].metric, all]));
    indexes.set(items, index);
    const among = new Set<number | null>(events);
    return index.get(metric)?.filter(({ event }) => among.has(event)) ?? [];
  };
}

const [checksOf, comparisonsOf] = [finder<Check>(), finder<Comparison>()];

const unmetIn = ({ checks }: Result, sequence: Sequence) =>
  new Set(checksOf(checks, sequence).flatMap(({ event, verdict }) => (verdict === 'pass' ? [] : [event])));

const having = ({ events }: Result, ...metrics: string[]): number[] =>
  events.flatMap((event, index) => (metrics.every((metric) => Object.hasOwn(event.metrics, metric)) ? index : []));

const titled = (label: string, { symbol }: Unit) => (symbol ? `${label} (${symbol})` : label);

/** A metric's axis, with its limits and its predictions. */
export function scaleOf(page: Page, sequence: Sequence, horizontal = false): Scale {
  const { result, words, display } = page;
  const { metric, events } = sequence;
  const measured = events.map((event) => result.events[event].metrics[metric]);
  const largest = measured.reduce((most, { value }) => Math.max(most, Math.abs(value)), 0);
  const unit = unitOf(page, metric, measured[0].unit, largest);
  const named = (what: string, { direction }: Pick<Check, 'direction'>) =>
    direction ? `${what} (${words.direction[direction]})` : what;
  const levels: Level[] = [
    ...byPrediction(comparisonsOf(result.comparisons, sequence)).map(([one]) => ({
      label: `${named(words.plot.predicted, one)} ${formatQuantity({ value: one.predicted, unit: one.unit }, display, unit)}`,
      pen: PREDICTED,
      values: [one.predicted],
    })),
    ...byRequirement(checksOf(result.checks, sequence)).map(([one]) => ({
      label: `${named(words.plot.limit, one)} ${formatLimits(one.min, one.max, unit, display.language)}`,
      pen: LIMIT,
      values: [one.min, one.max].filter((limit) => limit !== null),
    })),
  ];
  return { title: horizontal ? titled(labelIn(metric, display), unit) : unit.symbol, unit, levels };
}

function againstNumber(
  page: Page,
  sequence: Sequence,
  numberOf: (event: number) => number,
): Pick<PointChart, 'points' | 'y'> {
  const unmet = unmetIn(page.result, sequence);
  const points = sequence.events.map((event) => {
    const { value, uncertainty } = page.result.events[event].metrics[sequence.metric];
    return { x: numberOf(event), y: value, uy: uncertainty, unmet: unmet.has(event) };
  });
  return { points, y: scaleOf(page, sequence) };
}

/** Those that did not pass, then those that were judged, then the others. */
function inOrderOfConcern<Item extends { metric: string }>({ checks }: Result, items: readonly Item[]): Item[] {
  const concern = new Map<string, number>();
  for (const { metric, verdict } of checks)
    concern.set(metric, Math.max(concern.get(metric) ?? 1, verdict === 'pass' ? 1 : 2));
  return items.toSorted((a, b) => (concern.get(b.metric) ?? 0) - (concern.get(a.metric) ?? 0));
}

/** Each column of a table of readings, and what was derived from it and judged, row by row. */
export function drawReadingsCharts(page: Page): void {
  const { result, words, display } = page;
  if (result.input !== 'readings') return;
  const judged = new Set(result.checks.map(({ metric }) => metric));
  const names = result.events.flatMap(({ metrics }) =>
    Object.keys(metrics).filter((name) => judged.has(name) || metrics[name].channels.includes(name)),
  );
  const all = [...new Set(names)].map((metric) => ({ metric }));
  const charts = (all.length > page.figures ? inOrderOfConcern(result, all) : all).map(
    ({ metric }) =>
      (): PointChart => ({
        ...againstNumber(page, { metric, events: having(result, metric) }, (event) => event + 1),
        caption: labelIn(metric, display),
        label: words.plot.reading,
        x: { title: words.column.event, levels: [] },
      }),
  );
  drawPointCharts(page, words.section.readings, charts);
}

/** Each metric against the cycle's number. Neither kinds of event nor directions share a chart. */
export function drawCycleCharts(page: Page): void {
  const { result, words, display } = page;
  if (!isEndurance(result)) return;
  const { events } = result;
  const ordinals = ordinalsOf(events);
  const bothWays = events.some(({ direction }) => direction === 'reverse');
  const sequences = groupBy([...events.keys()], (i) => `${events[i].kind} ${events[i].direction}`)
    .filter(({ length }) => length > 1)
    .flatMap((alike) => {
      const names = new Set<string>();
      for (const i of alike) for (const name in events[i].metrics) names.add(name);
      return [...names].map((metric) => ({ metric, alike }));
    });
  const charts = inOrderOfConcern(result, groupBy(sequences, ({ metric }) => metric).flat()).map(
    ({ metric, alike }) =>
      (): PointChart => {
        const { kind, direction } = events[alike[0]];
        const shared = sequences.some((other) => other.metric === metric && events[other.alike[0]].kind !== kind);
        const own = alike.filter((i) => Object.hasOwn(events[i].metrics, metric));
        return {
          ...againstNumber(page, { metric, events: own }, (event) => ordinals[event]),
          caption: labelIn(directed(shared ? `${kind}.${metric}` : metric, bothWays ? direction : undefined), display),
          label: words.column.measured,
          x: { title: words.column.cycle, levels: [] },
        };
      },
  );
  drawPointCharts(page, words.section.cycles(result.cycles ?? 0), charts);
}

function ofMetrics(page: Page, xName: string, yName: string, events: readonly number[]): PointChart {
  const { result, words, display } = page;
  const [x, y] = [xName, yName].map((metric) => ({ metric, events }));
  const unmet = new Set([...unmetIn(result, x), ...unmetIn(result, y)]);
  return {
    caption: words.plot.against(labelIn(yName, display), labelIn(xName, display)),
    label: words.column.measured,
    points: events.map((event) => {
      const { [xName]: across, [yName]: up } = result.events[event].metrics;
      return { x: across.value, ux: across.uncertainty, y: up.value, uy: up.uncertainty, unmet: unmet.has(event) };
    }),
    x: scaleOf(page, x, true),
    y: scaleOf(page, y),
  };
}

function ofChannels(page: Page, { x, y, points }: Characteristic): PointChart {
  const { words, display } = page;
  const [across, up] = [x, y].map(({ name, unit }, side) =>
    unitOf(
      page,
      name,
      unit,
      points.reduce((most, point) => Math.max(most, Math.abs(point[side])), 0),
    ),
  );
  return {
    caption: words.plot.against(labelIn(y.name, display), labelIn(x.name, display)),
    label: words.plot.sample,
    points: points.map(([x, y]) => ({ x, y })),
    x: { title: titled(labelIn(x.name, display), across), unit: across, levels: [] },
    y: { title: up.symbol, unit: up, levels: [] },
  };
}

/** The bench file's curves. One with no point is left out. */
export function drawCharacteristics(page: Page, plots: readonly Plot[]): void {
  const { result, words } = page;
  const sampled = plots.flatMap(({ characteristics = [] }) => characteristics);
  const charts = (result.curves ?? []).flatMap(({ x, y, of }) => {
    if (of === 'metrics') {
      const events = having(result, x, y);
      return events.length > 0 ? () => ofMetrics(page, x, y, events) : [];
    }
    const found = sampled.find((one) => one.x.name === x && one.y.name === y);
    return found?.points.length ? () => ofChannels(page, found) : [];
  });
  drawPointCharts(page, words.section.curves, charts);
}
