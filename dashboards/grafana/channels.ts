import type { PanelBuilder } from '@grafana/grafana-foundation-sdk/timeseries';
import { type Bench, type ChannelSpec, sensorsBehind } from '../../core/bench/bench.js';
import { channelLabel, STANDARD_CHANNELS } from '../../core/bench/channels.js';
import { sampleField } from '../../core/site/influx-schema.js';
import { fromSi, parseUnit, sameDimension, type Unit } from '../../core/units.js';
import { formatLimits } from '../../core/wording/display.js';
import type { Language } from '../../core/wording/language.js';
import { directed, termLabel } from '../../core/wording/terms.js';
import type { BenchView, DashboardOptions } from './model.js';
import { grafanaUnit, HIDDEN, plot, withLimits } from './panels.js';
import { choice, converted, matches, series } from './query.js';
import { type Word, word } from './wording.js';

/** A longer silence breaks the line. */
const GAP_MS = 2000;

/** A bench with no channels declared holds pressures in whatever they came in. */
const UNDECLARED_PAIRS = [
  ['bar', 'bar'],
  ['psi', 'psi'],
  ['bar', 'psi'],
  ['psi', 'bar'],
  ['Pa', 'Pa'],
  ['kPa', 'kPa'],
  ['MPa', 'MPa'],
];

type Sensor = Pick<ChannelSpec, 'unit' | 'rate'> & { readonly name: string };

/** A computed channel has the times of its fastest input. */
const rateOf = (bench: Bench, name: string): number | undefined =>
  Math.max(0, ...sensorsBehind(bench, name).map((input) => bench.channels.get(input)?.rate ?? 0)) || undefined;

const fieldOf = ({ name, unit }: Sensor): string => sampleField(name, unit.symbol);

const samplesOf = ({ name }: Bench) => `"samples" WHERE "bench" = '${name}' AND ${matches('source', 'source')}`;

/** Replays overlap in time, so each source keeps its own lines. */
const BY_INTERVAL = '$timeFilter GROUP BY time($__interval), "source" fill(null)';

const envelope = (columns: string, from: string) =>
  series('A', '$col $tag_source', `SELECT ${columns} FROM ${from} ${BY_INTERVAL}`);

const extremes = (field: string, suffix = '') => `min("${field}") AS "min${suffix}", max("${field}") AS "max${suffix}"`;

const livePlot = (title: string, ...sensors: Sensor[]) =>
  plot(title)
    .interval('1ms')
    .spanNulls(Math.max(GAP_MS, ...sensors.map(({ rate }) => (rate ? 3000 / rate : 0))));

/** Limits that depend on the set-up are not drawn: the samples do not say which one holds. */
function limited(panel: PanelBuilder, view: BenchView, plots: string[], unit: Unit, note: Word, language: Language) {
  const levels: number[] = [];
  const notes = [word(note, language)];
  for (const [procedure, { requirements }] of view.bench.procedures) {
    for (const { metric, min, max, when, direction } of requirements) {
      const limits = [min, max].filter((limit) => limit !== undefined);
      const here = plots.includes(view.plotOf[metric]) && sameDimension(limits[0].unit, unit.symbol);
      if (!here || Object.keys(when).length > 0 || limits.some(({ value }) => Number.isNaN(value))) continue;
      levels.push(...limits.map(({ value }) => Number(fromSi(value, unit).toPrecision(12))));
      const text = formatLimits(min?.value ?? null, max?.value ?? null, unit, language);
      notes.push(
        `${word('dashed', language)}: ${termLabel(directed(metric, direction), language, view.terms)} ${text} (${procedure})`,
      );
    }
  }
  return withLimits(panel.unit(grafanaUnit(unit)).description(notes.join('\n\n')), levels);
}

/** The difference is taken sample by sample, before the extremes. */
function deltaP(bench: Bench, unit: Unit, pairs: readonly (readonly [Sensor, Sensor])[]) {
  const inUnit = (sensor: Sensor) => converted(fieldOf(sensor), unit, sensor.unit);
  const differences = pairs.map(([inlet, outlet], i) => `${inUnit(inlet)} - ${inUnit(outlet)} AS "delta_${i}"`);
  const columns = pairs.map((pair, i) =>
    extremes(`delta_${i}`, pairs.length > 1 ? ` (${pair.map((sensor) => sensor.unit.symbol).join(' − ')})` : ''),
  );
  const inner = `SELECT ${differences.join(', ')} FROM ${samplesOf(bench)} AND $timeFilter GROUP BY "source"`;
  return livePlot('ΔP', ...pairs.flat()).withTarget(envelope(columns.join(', '), `(${inner}) WHERE`));
}

/** InfluxQL cannot subtract samples of different times or sources, but their extremes bound the difference. */
function deltaPBounds(bench: Bench, inlet: Sensor, outlet: Sensor, language: Language) {
  const high = (pick: string) => `${pick}("${fieldOf(inlet)}")`;
  const low = (pick: string) => converted(fieldOf(outlet), inlet.unit, outlet.unit).replace(/"\w+"/, `${pick}($&)`);
  const columns = `${high('min')} - ${low('max')} AS "min", ${high('max')} - ${low('min')} AS "max"`;
  const query = `SELECT ${columns} FROM ${samplesOf(bench)} AND $timeFilter GROUP BY time($__interval) fill(null)`;
  // Each interval must hold a sample of both.
  const intervalMs = Math.ceil(2000 / Math.min(inlet.rate ?? 2, outlet.rate ?? 2));
  return livePlot(word('bounds', language), inlet, outlet)
    .interval(`${intervalMs}ms`)
    .withTarget(series('A', '$col', query));
}

/** Each standard channel in any unit. The legend names the field, and so the unit. */
function undeclaredPanels({ bench }: BenchView, { language, units }: DashboardOptions): PanelBuilder[] {
  const unit = parseUnit(units === 'us' ? 'psi' : 'bar');
  const pairs = UNDECLARED_PAIRS.map(
    ([inlet, outlet]) =>
      [
        { name: 'pressure_in', unit: parseUnit(inlet) },
        { name: 'pressure_out', unit: parseUnit(outlet) },
      ] as const,
  );
  const panels = [...STANDARD_CHANNELS.keys()].map((name) =>
    livePlot(channelLabel(name, language)).withTarget(
      envelope(`min(/^${name}(_|$)/), max(/^${name}(_|$)/)`, `${samplesOf(bench)} AND`),
    ),
  );
  panels.splice(2, 0, deltaP(bench, unit, pairs).unit(grafanaUnit(unit)));
  // Fields belong to the whole measurement, so those of other benches come back empty.
  const empty = { id: 'byValue', options: { reducer: 'allIsNull', op: 'gte', value: 0 } };
  return panels.map((panel) =>
    panel.description(word('envelopeNote', language)).withOverride({ matcher: empty, properties: HIDDEN }),
  );
}

/** A plot for each channel and for ΔP. `spare` is the bounds of ΔP, where the bench is not expected to need them. */
function plots(view: BenchView, options: DashboardOptions): { shown: PanelBuilder[]; spare?: PanelBuilder } {
  const { bench } = view;
  const { language } = options;
  if (bench.channels.size === 0) return { shown: undeclaredPanels(view, options) };

  const sensors = [...bench.channels, ...bench.computed].map(([name, spec]) => ({
    ...spec,
    rate: rateOf(bench, name),
    name,
    role: spec.role ?? name,
  }));
  const [inlet, outlet] = ['pressure_in', 'pressure_out'].map((role) => sensors.find((one) => one.role === role));
  const shown = sensors.map((sensor) => {
    const panel = livePlot(termLabel(sensor.name, language, view.terms), sensor);
    panel.withTarget(envelope(extremes(fieldOf(sensor)), `${samplesOf(bench)} AND`));
    // With no outlet sensor, analysis takes the inlet pressure for ΔP.
    const plots = [sensor.name, sensor.role, ...(sensor === inlet && !outlet ? ['delta_p'] : [])];
    return limited(panel, view, plots, sensor.unit, 'envelopeNote', language);
  });
  if (!inlet || !outlet) return { shown };

  const across = (panel: PanelBuilder, note: Word) => limited(panel, view, ['delta_p'], inlet.unit, note, language);
  const bounds = across(deltaPBounds(bench, inlet, outlet, language), 'boundsNote');
  if (inlet.rate !== outlet.rate || bench.topics?.length) return { shown: [bounds, ...shown] };
  return { shown: [across(deltaP(bench, inlet.unit, [[inlet, outlet]]), 'envelopeNote'), ...shown], spare: bounds };
}

export { shownChannels } from './shown-channels.js';

export function channelPanels(view: BenchView, options: DashboardOptions): PanelBuilder[] {
  const { shown, spare } = plots(view, options);
  return [...shown, ...(spare ? [spare] : [])].map((panel) => panel.span(8).height(7));
}

export function sourceVariables({ bench }: BenchView, { language }: DashboardOptions) {
  const sources = `SHOW TAG VALUES FROM "samples" WITH KEY = "source" WHERE "bench" = '${bench.name}'`;
  return [choice('source', word('source', language), sources).multi(true)];
}
