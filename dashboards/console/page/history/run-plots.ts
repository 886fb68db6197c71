import type { Event } from '../../../../core/run/result.js';
import { fromSi } from '../../../../core/units.js';
import { formatLimits, formatQuantity } from '../../../../core/wording/display.js';
import type { PlotData, WindowQuery } from '../../api.js';
import { type Child, h } from '../dom.js';
import { CURVE_COLOURS, plotNumber } from '../plot.js';
import { display, label, unitOf, wording } from '../preferences.js';
import { type ChartSpec, largestOf } from './chart.js';
import { type ChartsSpec, zoomingCharts } from './charts.js';
import { LIMIT, legendEntry, PREDICTED } from './drawing.js';
import { common } from './parts.js';
import type { Span } from './zoom.js';

export const plotWords = wording({
  en: { plots: 'Plots', time: 'Time (s)', measured: 'Measured', event: 'Event', none: 'There are no samples to plot.' },
  es: {
    plots: 'Gráficas',
    time: 'Tiempo (s)',
    measured: 'Medido',
    event: 'Evento',
    none: 'No hay muestras que representar.',
  },
});

/** How much is shown on each side of a peak. */
const AROUND_PEAK_S = 0.05;

/** Of more events or peaks than this, an even spread is offered to go to. */
export const MOST_PLACES = 100;

const spread = <T>(all: readonly T[]): T[] =>
  all.filter((_, i) => i % Math.ceil(all.length / MOST_PLACES) === 0 || i === all.length - 1);

const eventName = ({ kind }: Pick<Event, 'kind'>, i: number) => `${i + 1}. ${label(kind)}`;

function chartOf(plot: PlotData): ChartSpec {
  const say = { ...common(), ...plotWords() };
  const { events, peaks, levels } = plot;
  const marked = [...peaks, ...levels].map(({ value }) => value);
  const unit = unitOf(plot.name, plot.unit, Math.max(largestOf(plot.curves), ...marked.map(Math.abs)));
  const measured = plot.curves.filter(({ role }) => role === 'measured');
  const traces = plot.curves.map((curve) => {
    if (curve.role === 'predicted') return { label: say.predicted, pen: PREDICTED, measured: false, curve };
    const colour = CURVE_COLOURS[measured.indexOf(curve) % CURVE_COLOURS.length];
    return { label: measured.length > 1 ? label(curve.name) : say.measured, pen: { colour }, measured: true, curve };
  });
  const levelEntry = ({ metric, role, value }: PlotData['levels'][number]) => {
    if (role === 'predicted')
      return legendEntry(
        PREDICTED,
        `${say.predicted}: ${label(metric)} ${formatQuantity({ value, unit: plot.unit }, display(), unit)}`,
      );
    const limit = formatLimits(role === 'min' ? value : null, role === 'max' ? value : null, unit, display().language);
    return legendEntry(LIMIT, `${say.limit}: ${label(metric)} ${limit}`);
  };
  const kinds = [...new Set(events.map(({ kind }) => label(kind)))];
  return {
    title: label(plot.name),
    timeLabel: say.time,
    unit,
    traces,
    marked,
    phases: plot.reading?.phases,
    legend: [
      levels.map(levelEntry),
      [...new Set(peaks.map(({ metric }) => metric))].map((metric) => legendEntry('ring', label(metric))),
      kinds.length > 0 && legendEntry('shade', `${say.event}: ${kinds.join(', ')}`),
    ],
    draw(canvas) {
      // Thousands of edges and rings would hide the curve, so they appear as the view is zoomed in.
      const [from, to] = canvas.span;
      const few = <T>(all: T[]) => (all.length > MOST_PLACES ? [] : all);
      const seen = [...events.entries()].filter(([, { start_s, end_s }]) => end_s >= from && start_s <= to);
      for (const [i, event] of few(seen)) canvas.shade(event.start_s, event.end_s, eventName(event, i));
      for (const { role, value } of levels) canvas.level(fromSi(value, unit), role === 'predicted' ? PREDICTED : LIMIT);
      for (const { at_s, value } of few(peaks.filter(({ at_s }) => at_s >= from && at_s <= to)))
        canvas.ring([at_s, fromSi(value, unit)]);
    },
  };
}

export function eventPlaces(events: readonly Pick<Event, 'kind' | 'start_s' | 'end_s'>[]) {
  const places = events.flatMap(({ kind, start_s, end_s }, i) => {
    if (start_s === null || end_s === null) return [];
    const margin = 0.05 * (end_s - start_s);
    return { label: eventName({ kind }, i), span: [start_s - margin, end_s + margin] as Span };
  });
  return spread(places);
}

function placesIn(plots: readonly PlotData[]): ChartsSpec['places'] {
  const peaks = plots
    .flatMap(({ peaks }) => peaks)
    .map(({ metric, at_s }) => ({
      label: `${label(metric)}, ${plotNumber(Number(at_s.toFixed(3)))} s`,
      span: [at_s - AROUND_PEAK_S, at_s + AROUND_PEAK_S] as Span,
    }));
  return [...eventPlaces(plots[0].events), ...spread(peaks)];
}

interface Source extends Pick<ChartsSpec, 'opening' | 'settled'> {
  fetch(window: WindowQuery, signal: AbortSignal): Promise<{ readonly plots: readonly PlotData[] }>;
}

/** The plots of one recording, sealed or not, with its events, peaks and limits. */
export function runPlots(plots: readonly PlotData[], source: Source, signal: AbortSignal): Child {
  if (plots.length === 0) return h('p', { class: 'muted' }, plotWords().none);
  return zoomingCharts(
    {
      ...source,
      charts: plots.map(chartOf),
      whole: [Math.min(...plots.map(({ from_s }) => from_s)), Math.max(...plots.map(({ to_s }) => to_s))],
      places: placesIn(plots),
      fetch: async (window, wanted) => (await source.fetch(window, wanted)).plots.map(({ curves }) => curves),
    },
    signal,
  );
}
