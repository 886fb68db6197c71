import type { Change, TrendGroup } from '../../../../core/history/trend.js';
import type { Direction } from '../../../../core/run/result.js';
import type { Unit } from '../../../../core/units.js';
import { formatQuantity } from '../../../../core/wording/display.js';
import { directed } from '../../../../core/wording/terms.js';
import type { BenchInfo, MetricsReply, RunQuery, TrendReply } from '../../api.js';
import { get } from '../client.js';
import { type Child, h } from '../dom.js';
import { display, label, unitOf, useTerms } from '../preferences.js';
import { setupValue } from '../result-view.js';
import type { ViewContext } from '../router.js';
import { field, simulatedBadge, table, verdictBadge } from '../widgets.js';
import { benchChoices, filterForm, filtersIn } from './filters.js';
import { type Choice, common, english, loaded, minuteOf, notice, queryOf, runLink, select, unbroken } from './parts.js';
import { plotWords } from './run-plots.js';
import { pointText, trendChart } from './trend-chart.js';
import { trendWords as words } from './trend-wording.js';

/** A longer table starts folded. */
const FEW_POINTS = 12;

function changeText({ size, uncertainty, per_day, first_run }: Change, unit: Unit): string {
  const signed = (value: number, u?: number | null) =>
    (value > 0 ? '+' : '') + formatQuantity({ value, uncertainty: u, unit: '' }, display(), { ...unit, offset: 0 });
  const shape =
    per_day === null ? words().stepAt(first_run ?? '') : words().perDay(signed(Number(per_day.toPrecision(3))));
  return `${signed(size, uncertainty)} ${shape}`;
}

function limitText({ limit, limit_passed, limit_at, shape }: Change, unit: Unit): string {
  const say = words();
  if (limit === null) return say.noLimit;
  const amount = formatQuantity({ value: limit, unit: '' }, display(), unit);
  if (limit_passed) return say.passed(amount);
  if (shape === 'step') return say.inside(amount);
  return limit_at ? say.reaches(amount, limit_at.slice(0, 10)) : say.never(amount);
}

function driftNotice({ drift: { status, tested, change } }: TrendGroup, unit: Unit): HTMLElement {
  const say = words();
  if (status === 'too-few') return notice('none', say.tooFew);
  if (!change) return notice('', say.steady(tested));
  if (status !== 'flagged') return notice('', say.within(changeText(change, unit)));
  const caveat = change.uncertainty === null && ` ${say.unknownU}`;
  return notice(
    'warn',
    h('strong', null, say.drift),
    `: ${changeText(change, unit)}. ${limitText(change, unit)}`,
    caveat,
  );
}

function groupCard(
  metric: string,
  group: TrendGroup & { readonly direction?: Direction },
  bench: string,
  signal: AbortSignal,
): HTMLElement {
  const say = { ...common(), ...words() };
  const { points } = group;
  const unit = unitOf(metric, group.unit, points[0].value);
  const setup = Object.entries(group.setup).map(([name, value]) => `${label(name)}: ${setupValue(name, value)}`);
  const specimens = new Set(points.map(({ specimen }) => specimen)).size;
  const rows = points.map((point) => [
    runLink(point.run),
    unbroken(minuteOf(point.started_at)),
    [
      unbroken(pointText(point, unit)),
      point.n > 1 && h('small', null, ` ${say.meanOf(point.n)}`),
      (point.lower_bound || point.started_at === null) && h('small', { class: 'below' }, say.notTested),
    ],
    verdictBadge(point.verdict),
    h('div', { class: 'typed' }, point.specimen),
  ]);
  return h(
    'section',
    { class: 'card' },
    h(
      'div',
      { class: 'row' },
      h('h2', null, `${bench} · ${label(group.procedure)}`),
      group.simulated && simulatedBadge(),
    ),
    h(
      'p',
      null,
      h('small', null, [`${plotWords().event}: ${label(directed(group.kind, group.direction))}`, ...setup].join(' · ')),
    ),
    driftNotice(group, unit),
    trendChart(label(metric), group, unit, signal),
    specimens > 1 && h('p', { class: 'muted' }, say.specimens(specimens)),
    h(
      'details',
      { open: points.length <= FEW_POINTS },
      h('summary', null, say.table(points.length)),
      table([say.run, say.began, say.value, say.runVerdict, say.specimen], rows),
    ),
  );
}

async function trendOf(
  metric: string,
  filters: RunQuery,
  benches: readonly BenchInfo[],
  signal: AbortSignal,
): Promise<Child> {
  const trend = await get<TrendReply>(`/api/trends/${encodeURIComponent(metric)}${queryOf(filters)}`, signal);
  useTerms(trend, ...benches);
  const titles = new Map(benchChoices(benches));
  const leftOut = (['void', 'invalid'] as const).map((why) => {
    const runs = trend.left_out.flatMap(({ run, reason }) => (reason === why ? [[runLink(run), ' ']] : []));
    return runs.length > 0 && h('p', null, words().leftOut[why], runs);
  });
  return [
    trend.groups.length === 0 && notice('', words().noValues),
    trend.groups.map((group) => groupCard(trend.metric, group, titles.get(group.bench) ?? group.bench, signal)),
    leftOut,
    trend.notes.map((note) => h('p', null, english(note))),
    trend.groups.length > 0 && h('p', { class: 'muted' }, words().caveat),
  ];
}

/** With none asked for: the first that the filtered test, or any test, measures. */
function firstMetric(
  metrics: readonly string[],
  benches: readonly BenchInfo[],
  { bench, procedure }: RunQuery,
): string {
  const measured = benches
    .filter(({ name }) => name === (bench ?? name))
    .flatMap(({ procedures }) => procedures.filter(({ name }) => name === (procedure ?? name)))
    .flatMap((one) => one.metrics);
  return measured.find((metric) => metrics.includes(metric)) ?? metrics[0];
}

export async function trendsView({ query, signal }: ViewContext): Promise<Child> {
  const [benches, { metrics }] = await Promise.all([
    get<BenchInfo[]>('/api/benches', signal),
    get<MetricsReply>('/api/trends', signal),
  ]);
  const page = (...content: Child[]) => h('div', { class: 'stack history' }, h('h1', null, words().title), content);
  if (metrics.length === 0) return page(notice('', words().noMetrics));
  useTerms(...benches);
  const filters = filtersIn(query);
  const metric = query.get('metric') || firstMetric(metrics, benches, filters);
  const choices = metrics
    .map((name): Choice => [name, label(name)])
    .sort((a, b) => a[1].localeCompare(b[1], display().language));
  const first = field(words().metric, select('metric', choices, metric));
  first.classList.add('wide');
  return page(
    filterForm({ page: '#/trends', filters, benches, first, kept: { metric } }),
    loaded(signal, () => trendOf(metric, filters, benches, signal)),
  );
}
