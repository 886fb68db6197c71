import { wasMade } from '../../core/history/campaign.js';
import type { Plot } from '../../core/run/plot.js';
import { byRequirement } from '../../core/run/selection.js';
import { drawStack } from '../plots/stack.js';
import { blockName, isValid, type Report, type Row } from './report.js';

/** In order of preference. Four make a chart. */
const TRACES = { names: ['speed', 'brake_pressure', 'torque', 'temperature', 'wheel_load'], most: 4 };
/** A longer campaign charts only each block's first, last and worst stop. */
const MOST_CHARTED = 60;
/** The height of a chart's panels together. The first, last and worst fill a page; two of the others share one. */
const PANELS = { telling: 440, other: 150, tallest: 110 };

/** Narrows a run's plot to one of its stops, and adds the plan's limits on the peaks that it marks. */
function plotOfStop(plot: Plot, { from, event, checks }: Row): Plot {
  const peaked = checks.filter(
    ({ metric }) =>
      plot.peaks.some((peak) => peak.metric === metric) && !plot.levels.some((level) => level.metric === metric),
  );
  const limits = byRequirement(peaked)
    .map(([check]) => check)
    .flatMap((check) =>
      (['min', 'max'] as const).flatMap((role) =>
        check[role] === null ? [] : { metric: check.metric, role, value: check[role] },
      ),
    );
  const whole = { ...plot, levels: [...plot.levels, ...limits] };
  if (event === null) return whole;
  const { start_s, end_s, metrics } = from.result.events[event];
  if (plot.events.length < 2 || start_s === null || end_s === null) return whole;
  const margin = 0.1 * (end_s - start_s);
  // A peak may come after standstill, as the heat soak's does.
  const last = Math.max(
    end_s,
    ...Object.values(metrics).flatMap(({ at_s }) => plot.peaks.find((peak) => peak.at_s === at_s)?.at_s ?? []),
  );
  const [from_s, to_s] = [Math.max(plot.from_s, start_s - margin), Math.min(plot.to_s, last + margin)];
  return {
    ...whole,
    from_s,
    to_s,
    curves: plot.curves.filter(({ role, time }) => role === 'measured' || (time[0] >= from_s && time[0] < end_s)),
    events: plot.events.filter((one) => one.start_s === start_s),
    peaks: plot.peaks.filter(({ at_s }) => at_s >= from_s && at_s <= to_s),
  };
}

/** Of a whole run, those of what its limits are on and then of the sensors behind them, if there are any such. */
function tellingPlots({ from, whole, checks }: Row): readonly Plot[] {
  const all = from.plots();
  if (!whole) return TRACES.names.flatMap((name) => all.find((plot) => plot.name === name) ?? []);
  const { events, workings = [] } = from.result;
  const limited = new Set(checks.map(({ metric }) => metric));
  const named = workings.flatMap(({ of, name, formula }) =>
    of === 'metric' && limited.has(name) ? formula.split(/\W+/) : [],
  );
  const sensors = new Set(
    checks.flatMap(({ event, metric }) => (event === null ? [] : (events[event].metrics[metric]?.channels ?? []))),
  );
  const rank = ({ name, levels, peaks }: Plot) =>
    named.includes(name) || [...levels, ...peaks].some(({ metric }) => limited.has(metric))
      ? 0
      : sensors.has(name)
        ? 1
        : 2;
  const bearing = all.filter((plot) => rank(plot) < 2).sort((a, b) => rank(a) - rank(b));
  return bearing.length > 0 ? bearing : all;
}

/** A chart for each stop, block by block. Of runs that are no stops, only for each block's first, last and worst. */
export function drawTraces(report: Report, figuresBefore: number): void {
  const { sheet, words, display, progress, rows } = report;
  const worstOfEach = [
    ...progress.blocks.map(({ worst }, block) => ({ block, worst })),
    { block: null, worst: progress.worst_unplanned },
  ];
  let figure = figuresBefore;
  const made = rows.filter((row) => isValid(row) && wasMade(row));
  const chartsAll = progress.counts !== 'runs' && made.length <= MOST_CHARTED;
  for (const { block, worst } of worstOfEach) {
    const stops = made.filter((row) => row.block === block);
    const chosen = { first: stops.at(0), last: stops.at(-1), worst: stops.find(({ number }) => number === worst) };
    for (const row of stops.filter((stop) => chartsAll || Object.values(chosen).includes(stop))) {
      const roles = (['first', 'last', 'worst'] as const).flatMap((role) =>
        chosen[role] === row ? words.role[role] : [],
      );
      const heading = words.traces(blockName(report, block), row.number, row.run, roles.join(', '));
      const plots = tellingPlots(row).slice(0, TRACES.most);
      if (plots.length === 0) {
        sheet.heading(heading, 20);
        sheet.paragraph(row.from.parts ? words.tracesInParts : words.noTraces);
        continue;
      }
      const height = Math.min(PANELS.tallest, (roles.length > 0 ? PANELS.telling : PANELS.other) / plots.length);
      const narrowed = plots.map((plot) => plotOfStop(plot, row));
      drawStack(sheet, narrowed, { figure: ++figure, display, heading, height });
    }
  }
}
