import * as common from '@grafana/grafana-foundation-sdk/common';
import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import type { PanelBuilder } from '@grafana/grafana-foundation-sdk/timeseries';
import { roleOf } from '../../core/bench/bench.js';
import { channelLabel, isCommand, STANDARD_CHANNELS } from '../../core/bench/channels.js';
import { DELTA_P } from '../../core/bench/delta-p.js';
import { fromSi, sameDimension, type Unit } from '../../core/units.js';
import { formatLimits } from '../../core/wording/display.js';
import type { Language } from '../../core/wording/language.js';
import { directed, termLabel } from '../../core/wording/terms.js';
import { commandStrip } from './commands.js';
import { envelopeOf, envelopeOfVariable, INTERVALS, tagValues } from './envelope.js';
import type { BenchView, DashboardOptions } from './model.js';
import { grafanaUnit, plot, withLimits } from './panels.js';
import { choice, DATASOURCE, matches } from './query.js';
import { type ShownChannel, shownChannels } from './shown-channels.js';
import { word } from './wording.js';

export { shownChannels };

const PLOTS_PER_ROW = 3;
const LINE_COLOUR = 'blue';

/** A longer silence breaks the line. */
const gapMsOf = (...channels: ShownChannel[]): number =>
  Math.max(2000, ...channels.map(({ rate }) => (rate ? 3000 / rate : 0)));

/** `min` and `max` in one colour and filled between: one line, which widens where the samples spread. */
const bandPlot = (title: string, gapMs: number) =>
  plot(title)
    .span(24 / PLOTS_PER_ROW)
    .height(7)
    .interval('1ms')
    .maxDataPoints(INTERVALS)
    .spanNulls(gapMs)
    .colorScheme(new dashboard.FieldColorBuilder().mode(dashboard.FieldColorModeId.Fixed).fixedColor(LINE_COLOUR))
    .legend(new common.VizLegendOptionsBuilder().showLegend(false))
    .overrideByName('max', [
      { id: 'custom.fillBelowTo', value: 'min' },
      { id: 'custom.fillOpacity', value: 60 },
    ]);

/** Limits that depend on the set-up are not drawn: the samples do not say which one holds. */
function limited(panel: PanelBuilder, view: BenchView, plots: string[], unit: Unit, language: Language) {
  const levels: number[] = [];
  const notes = [word('envelopeNote', language)];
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

/** Each row is filled, so that four plots left over are two and two. */
function inRows(plots: PanelBuilder[]): PanelBuilder[] {
  const left = plots.length % PLOTS_PER_ROW;
  const wide = left === 1 ? plots.slice(-4) : plots.slice(plots.length - left);
  for (const panel of wide) panel.span(wide.length === 1 ? 24 : 12);
  return plots;
}

/** Only the samples tell which channels there are, and in which units. A plot is repeated for each, named by its field. */
function undeclaredPanels({ bench }: BenchView, { language }: DashboardOptions) {
  const commands = [...STANDARD_CHANNELS.keys()]
    .filter(isCommand)
    .map((field) => ({ field, label: channelLabel(field, language), activeLow: false }));
  const each = bandPlot('$channel', gapMsOf())
    .description(word('envelopeNote', language))
    .targets(envelopeOfVariable(bench.name, 'channel'))
    .repeat('channel')
    .repeatDirection('h')
    .maxPerRow(PLOTS_PER_ROW)
    .span(24);
  return [each, commandStrip(bench.name, commands, gapMsOf(), language)];
}

/** A row of plots, the strip of commands, and the other plots. */
export function channelPanels(view: BenchView, options: DashboardOptions) {
  const { bench } = view;
  const { language } = options;
  if (bench.channels.size === 0) return undeclaredPanels(view, options);

  const shown = shownChannels(view, options);
  const hasDeltaP = shown.some(({ name }) => name === DELTA_P);
  const plots = shown
    .filter(({ command }) => !command)
    .map((channel) => {
      const { name, label, field, unit } = channel;
      const role = roleOf(bench, name);
      // With no outlet sensor, analysis takes the inlet pressure for ΔP.
      const drawn = [name, role, ...(role === 'pressure_in' && !hasDeltaP ? [DELTA_P] : [])];
      return limited(
        bandPlot(label, gapMsOf(channel)).targets(envelopeOf(bench.name, field)),
        view,
        drawn,
        unit,
        language,
      );
    });
  const switched = shown.filter(({ command }) => command);
  const commands = switched.map((one) => ({ ...one, activeLow: bench.channels.get(one.name)?.active === 'low' }));
  const strip = commands.length > 0 ? [commandStrip(bench.name, commands, gapMsOf(...switched), language)] : [];
  return [...inRows(plots.slice(0, PLOTS_PER_ROW)), ...strip, ...inRows(plots.slice(PLOTS_PER_ROW))];
}

/** The Source drop-down and, where the bench file declares no channels, one of the channels that have come. */
export function sourceVariables({ bench }: BenchView, { language }: DashboardOptions) {
  const source = choice('source', word('source', language), tagValues(bench.name, 'source')).multi(true);
  if (bench.channels.size > 0) return [source];
  const channel = new dashboard.QueryVariableBuilder('channel')
    .label(word('channel', language))
    .datasource(DATASOURCE)
    .query(tagValues(bench.name, 'channel', matches('source', 'source'), `"channel" !~ /^(drive|brake)_command$/`))
    .refresh(dashboard.VariableRefresh.OnTimeRangeChanged)
    .sort(dashboard.VariableSort.AlphabeticalDesc)
    .multi(true)
    .includeAll(true)
    .current({ text: 'All', value: '$__all' });
  return [source, channel];
}
