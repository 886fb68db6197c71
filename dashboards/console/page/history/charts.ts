import { formatNumber } from '../../../../core/wording/display.js';
import type { ThinnedCurve, WindowQuery } from '../../api.js';
import { type Child, fill, h, setText } from '../dom.js';
import { display, wording } from '../preferences.js';
import { errorNotice } from '../widgets.js';
import { type ChartSpec, createChart, SharedCursor } from './chart.js';
import { outcomePlace, select } from './parts.js';
import { type Span, STEPS, Zoom } from './zoom.js';

const words = wording({
  en: {
    steps: { in: 'Zoom in', out: 'Zoom out', earlier: 'Earlier', later: 'Later', whole: 'Show all' },
    goTo: 'Go to…',
    span: (from: string, to: string) => `${from} s to ${to} s`,
    raw: 'every sample',
    thinned: 'thinned, with every extreme kept',
    loading: 'loading the samples…',
    help: 'Mouse: drag across a plot, or Ctrl + wheel; double-click for all. Touch: pinch and drag. Keyboard, on a plot: + and − zoom, ← and → move, 0 shows all, Shift + ← or → reads each sample.',
  },
  es: {
    steps: { in: 'Acercar', out: 'Alejar', earlier: 'Antes', later: 'Después', whole: 'Ver todo' },
    goTo: 'Ir a…',
    span: (from: string, to: string) => `de ${from} s a ${to} s`,
    raw: 'todas las muestras',
    thinned: 'reducido, con todos los extremos',
    loading: 'cargando las muestras…',
    help: 'Ratón: arrastre sobre una gráfica, o Ctrl + rueda; doble clic para verlo todo. Táctil: pellizque y arrastre. Teclado, en una gráfica: + y − amplían y reducen, ← y → desplazan, 0 muestra todo, Mayús + ← o → lee cada muestra.',
  },
});

/** Columns asked of the server: about one to a pixel. */
export const PLOT_WIDTH = 1200;
/** A gesture is over when the view has been still this long. */
const SETTLE_MS = 150;
const SIGNS = { in: '+', out: '−', earlier: '←', later: '→', whole: undefined };

/** For each chart, its curves. */
type Curves = readonly (readonly ThinnedCurve[])[];

export interface ChartsSpec {
  readonly charts: readonly ChartSpec[];
  readonly whole: Span;
  /** Events and peaks that one choice brings into view. */
  readonly places?: readonly { readonly label: string; readonly span: Span }[];
  readonly opening?: Span;
  /** More controls for the bar above the charts. */
  readonly tools?: Child;
  fetch(window: WindowQuery, signal: AbortSignal): Promise<Curves>;
  /** Told the view once it is still; undefined for the whole. */
  settled?(span: Span | undefined): void;
}

/** Charts on one time axis, which zoom together and fetch finer samples as they do. */
export function zoomingCharts(spec: ChartsSpec, signal: AbortSignal): HTMLElement {
  const say = words();
  const zoom = new Zoom(spec.whole, moved);
  const cursor = new SharedCursor();
  const charts = spec.charts.map((chart) => createChart(chart, zoom, cursor, signal));
  const overview = { span: spec.whole, curves: spec.charts.map(({ traces }) => traces.map(({ curve }) => curve)) };
  const [status, problem] = [h('span', { class: 'muted window', role: 'status' }), outcomePlace()];
  let held: { span: Span; curves: Curves } = overview;
  let timer: number | undefined;
  let fetching = new AbortController();

  const covers = () => held.span[0] <= zoom.span[0] && zoom.span[1] <= held.span[1];
  const isRaw = () => held.curves.flat().every(({ raw }) => raw);

  function hold(next: typeof held): void {
    held = next;
    for (const [i, chart] of charts.entries()) chart.load(held.curves[i], (held.span[1] - held.span[0]) / PLOT_WIDTH);
  }

  function tell(loading: boolean): void {
    const decimals = Math.max(1, 2 - Math.floor(Math.log10(zoom.span[1] - zoom.span[0] || 1)));
    const [from, to] = zoom.span.map((time) => formatNumber(time, decimals, display().language));
    setText(status, `${say.span(from, to)} · ${loading ? say.loading : isRaw() ? say.raw : say.thinned}`);
  }

  async function refine(): Promise<void> {
    const { span } = zoom;
    const wanted = fetching.signal;
    try {
      const curves = await spec.fetch({ from: span[0], to: span[1], width: PLOT_WIDTH }, wanted);
      if (!wanted.aborted) hold({ span, curves });
    } catch (error) {
      if (!wanted.aborted) fill(problem, errorNotice(error));
    }
    if (!wanted.aborted) tell(false);
  }

  function stop(): void {
    clearTimeout(timer);
    fetching.abort();
  }

  function moved(): void {
    stop();
    fetching = new AbortController();
    fill(problem);
    if (held !== overview && (zoom.isWhole || !covers())) hold(overview);
    else for (const chart of charts) chart.show(zoom.span);
    const coarse = !zoom.isWhole && !isRaw();
    tell(coarse);
    timer = setTimeout(() => {
      spec.settled?.(zoom.isWhole ? undefined : zoom.span);
      if (coarse) void refine();
    }, SETTLE_MS);
  }

  const buttons = (Object.keys(STEPS) as (keyof typeof STEPS)[]).map((step) => {
    const name = say.steps[step];
    return h(
      'button',
      { type: 'button', title: name, 'aria-label': name, onclick: () => STEPS[step](zoom) },
      SIGNS[step] ?? name,
    );
  });
  const { places = [] } = spec;
  const goTo = select('place', [['', say.goTo], ...places.map(({ label }, i) => [String(i), label] as const)]);
  goTo.ariaLabel = say.goTo;
  goTo.addEventListener('change', () => zoom.show(goTo.value === '' ? zoom.whole : places[Number(goTo.value)].span));
  // Back at its prompt, the same place can be chosen again.
  goTo.addEventListener('blur', () => {
    goTo.value = '';
  });

  signal.addEventListener('abort', stop);
  hold(overview);
  if (spec.opening) zoom.show(spec.opening);
  else tell(false);
  return h(
    'div',
    { class: 'charts' },
    h('div', { class: 'row toolbar' }, buttons, places.length > 0 && goTo, spec.tools, status),
    h('p', null, h('small', null, say.help)),
    problem,
    h(
      'div',
      { class: 'chart-grid' },
      charts.map(({ element }) => element),
    ),
  );
}
