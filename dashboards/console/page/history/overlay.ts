import {
  type ComparedRun,
  type ComparedValue,
  MAX_COMPARED_RUNS,
  type RunComparison,
} from '../../../../core/history/run-comparison.js';
import type { Direction } from '../../../../core/run/result.js';
import type { Unit } from '../../../../core/units.js';
import { formatQuantity } from '../../../../core/wording/display.js';
import { textIn } from '../../../../core/wording/language.js';
import { directed } from '../../../../core/wording/terms.js';
import type { OverlayData, OverlayReply, WindowQuery } from '../../api.js';
import { get } from '../client.js';
import { type Child, h } from '../dom.js';
import { CURVE_COLOURS } from '../plot.js';
import { display, label, unitOf, useTerms, wording } from '../preferences.js';
import { setupValue } from '../result-view.js';
import type { ViewContext } from '../router.js';
import { card, table, verdictBadge, verdictWord } from '../widgets.js';
import { type ChartSpec, largestOf } from './chart.js';
import { PLOT_WIDTH, zoomingCharts } from './charts.js';
import { EDGE } from './drawing.js';
import { badge, common, loaded, marksOf, minuteOf, notice, queryOf, runLink, unbroken } from './parts.js';

const words = wording({
  en: {
    title: 'Overlay',
    choose: `Tick 2 to ${MAX_COMPARED_RUNS} runs in the list of runs to overlay them.`,
    runs: 'Runs',
    reference: 'reference',
    marked: 'Marked',
    time: 'Time from onset (s)',
    plots: (kind: string) => `Plots from onset: ${kind}`,
    notPlotted: (runs: string) => `Not plotted, for want of samples or of an event in common: ${runs}.`,
    setup: 'What differs in the set-up',
    item: 'Item',
    values: (first: string) => `Measured values ± U, and the difference from ${first}`,
    metric: 'Metric',
    exceeds: 'exceeds U',
    within: 'within U',
    undecided: 'cannot tell',
    note: 'A difference is held against the two runs’ U combined. Nothing can be told where U is unknown, a value is only a lower bound (≥), or a run is invalid or void.',
  },
  es: {
    title: 'Superposición',
    choose: `Marque de 2 a ${MAX_COMPARED_RUNS} ensayos en la lista de ensayos para superponerlos.`,
    runs: 'Ensayos',
    reference: 'referencia',
    marked: 'Con marcas',
    time: 'Tiempo desde el inicio (s)',
    plots: (kind: string) => `Gráficas desde el inicio: ${kind}`,
    notPlotted: (runs: string) => `Sin gráfica, por falta de muestras o de un evento en común: ${runs}.`,
    setup: 'Diferencias en la preparación',
    item: 'Elemento',
    values: (first: string) => `Valores medidos ± U, y diferencia respecto de ${first}`,
    metric: 'Magnitud',
    exceeds: 'supera U',
    within: 'dentro de U',
    undecided: 'indeterminado',
    note: 'Cada diferencia se compara con la U combinada de ambos ensayos. Queda indeterminada si se desconoce U, un valor es solo una cota inferior (≥), o un ensayo no es válido o está anulado.',
  },
});

/** So that colour is not all that tells the runs apart. */
const DASHES = [[], [9, 4], [2, 3], [12, 3, 2, 3], [5, 5], [16, 6]];

function chartOf({ name, unit, curves }: OverlayData, runs: readonly ComparedRun[]): ChartSpec {
  const traces = curves.map((curve) => {
    const { name: run, voided, verdict } = runs[curve.run];
    const mark = voided !== null ? common().void : verdict === 'invalid' && verdictWord(verdict);
    const pen = { colour: CURVE_COLOURS[curve.run], dash: DASHES[curve.run] };
    return { label: mark ? `${run} (${mark})` : run, pen, measured: true, curve };
  });
  return {
    title: label(name),
    timeLabel: words().time,
    unit: unitOf(name, unit, largestOf(curves)),
    traces,
    marked: [],
    legend: null,
    draw: (canvas) => canvas.upright(0, EDGE),
  };
}

function valueCell(cell: ComparedValue | null, unit: Unit): Child {
  if (!cell) return '–';
  const { value, uncertainty, lower_bound, n, difference } = cell;
  const say = words();
  const change = difference && [
    unbroken(
      difference.value > 0 && '+',
      formatQuantity({ ...difference, unit: '' }, display(), { ...unit, offset: 0 }),
    ),
    ' ',
    difference.exceeds ? h('strong', null, say.exceeds) : difference.exceeds === null ? say.undecided : say.within,
  ];
  return [
    unbroken(lower_bound && '≥ ', formatQuantity({ value, uncertainty, unit: '' }, display(), unit)),
    n > 1 && h('small', null, ` ${common().meanOf(n)}`),
    change && h('small', { class: 'below' }, change),
  ];
}

function runsCard({ runs }: RunComparison): HTMLElement {
  const say = { ...common(), ...words() };
  const rows = runs.map((run, i) => [
    [runLink(run.name), i === 0 && h('small', null, ` ${say.reference}`)],
    run.voided === null && run.superseded_by === null
      ? verdictBadge(run.verdict)
      : h('s', null, verdictWord(run.verdict)),
    unbroken(minuteOf(run.started_at)),
    [textIn(run.bench.title, display().language), h('small', { class: 'below' }, label(run.procedure))],
    h('div', { class: 'typed' }, run.specimen),
    h('div', { class: 'marks' }, marksOf(run), run.marked && badge('warn', say.marked)),
  ]);
  return card(say.runs, table([say.run, say.verdict, say.began, say.bench, say.specimen, ''], rows));
}

function tablesOf({ runs, setup, metrics }: RunComparison): Child {
  const say = words();
  const names = runs.map(({ name }) => name);
  const differing = setup
    .filter(({ differs }) => differs)
    .map(({ name, values }) => [
      label(name),
      ...values.map((value) => (value === null ? '–' : setupValue(name, value))),
    ]);
  const kinds = new Set(metrics.map(({ kind }) => kind));
  const measured = metrics.map(
    ({ metric, kind, unit, values, direction }: RunComparison['metrics'][number] & { direction?: Direction }) => {
      const shown = unitOf(metric, unit, Math.max(...values.map((one) => Math.abs(one?.value ?? 0))));
      return [
        label(directed(kinds.size > 1 ? `${kind}.${metric}` : metric, direction)),
        ...values.map((one) => valueCell(one, shown)),
      ];
    },
  );
  return [
    differing.length > 0 && card(say.setup, table([say.item, ...names], differing)),
    measured.length > 0 &&
      card(say.values(names[0]), table([say.metric, ...names], measured), h('p', null, h('small', null, say.note))),
  ];
}

async function comparisonOf(runs: string, signal: AbortSignal): Promise<Child> {
  const fetch = (window: WindowQuery, wanted: AbortSignal) =>
    get<OverlayReply>(`/api/overlay${queryOf({ runs, ...window })}`, wanted);
  const { comparison, overlays } = await fetch({ width: PLOT_WIDTH }, signal);
  useTerms(comparison);
  // Each kind of event has its own time zero.
  const plots = [...new Set(overlays.map(({ kind }) => kind))].map((kind) => {
    const ofKind = (all: readonly OverlayData[]) => all.filter((one) => one.kind === kind);
    const own = ofKind(overlays);
    const charts = zoomingCharts(
      {
        charts: own.map((overlay) => chartOf(overlay, comparison.runs)),
        whole: [Math.min(...own.map(({ from_s }) => from_s)), Math.max(...own.map(({ to_s }) => to_s))],
        fetch: async (window, wanted) => ofKind((await fetch(window, wanted)).overlays).map(({ curves }) => curves),
      },
      signal,
    );
    return card(words().plots(label(kind).toLowerCase()), charts);
  });
  const plotted = new Set(overlays.flatMap(({ curves }) => curves.map(({ run }) => run)));
  const missing = comparison.runs.flatMap(({ name }, i) => (plotted.has(i) ? [] : name));
  return [
    runsCard(comparison),
    missing.length > 0 && notice('warn', words().notPlotted(missing.join(', '))),
    plots,
    tablesOf(comparison),
  ];
}

export function overlayView({ query, signal }: ViewContext): Child {
  const runs = (query.get('runs') ?? '').split(',').filter(Boolean);
  return h(
    'div',
    { class: 'stack history' },
    h(
      'div',
      { class: 'row spread' },
      h('h1', null, words().title),
      h('a', { class: 'run-link', href: '#/runs' }, common().allRuns),
    ),
    runs.length < 2 ? notice('', words().choose) : loaded(signal, () => comparisonOf(runs.join(','), signal)),
  );
}
