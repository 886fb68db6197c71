import * as common from '@grafana/grafana-foundation-sdk/common';
import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import * as table from '@grafana/grafana-foundation-sdk/table';
import * as timeseries from '@grafana/grafana-foundation-sdk/timeseries';
import { outcomeOf } from '../../core/site/influx-schema.js';
import type { Unit } from '../../core/units.js';
import type { Language } from '../../core/wording/language.js';
import { VERDICT_WORDING } from '../../core/wording/verdict-wording.js';
import type { DashboardOptions } from './model.js';
import { DATASOURCE, rows } from './query.js';
import { type Word, word } from './wording.js';

const TAG = 'benchcert';
export const SIMULATED_COLOUR = 'purple';
export const NEUTRAL_COLOUR = '#6e6e6e';

/** Grafana's own units, where they keep their scale. It would turn 2400 psi into 2.4 ksi. */
const FIXED_UNITS = new Map([
  ['', 'none'],
  ['%', 'percent'],
  ['rpm', 'rotrpm'],
  ['°C', 'celsius'],
  ['°F', 'fahrenheit'],
  ['°', 'degree'],
  ['deg', 'degree'],
  ['m/s', 'velocityms'],
  ['km/h', 'velocitykmh'],
  ['kPa', 'pressurekpa'],
]);

export const grafanaUnit = ({ symbol }: Unit): string => FIXED_UNITS.get(symbol) ?? `suffix:${symbol}`;

export function newDashboard(uid: string, title: string, { language, consoleUrl }: DashboardOptions) {
  const link = (key: Word) => new dashboard.DashboardLinkBuilder(word(key, language));
  return new dashboard.DashboardBuilder(title)
    .uid(uid)
    .tags([TAG])
    .tooltip(dashboard.DashboardCursorSync.Crosshair)
    .timepicker(new dashboard.TimePickerBuilder().refreshIntervals(['1s', '2s', '5s', '10s', '1m', '5m']))
    .link(link('dashboards').type(dashboard.DashboardLinkType.Dashboards).tags([TAG]).asDropdown(true))
    .link(link('console').type(dashboard.DashboardLinkType.Link).url(`${consoleUrl}/`).targetBlank(true));
}

export const plot = (title: string) =>
  new timeseries.PanelBuilder()
    .title(title)
    .datasource(DATASOURCE)
    .span(12)
    .height(8)
    .legend(
      new common.VizLegendOptionsBuilder()
        .showLegend(true)
        .displayMode(common.LegendDisplayMode.List)
        .placement(common.LegendPlacement.Bottom),
    )
    .tooltip(new common.VizTooltipOptionsBuilder().mode(common.TooltipDisplayMode.Multi).sort(common.SortOrder.None));

/** Dashed red lines, with the axis stretched to show them. */
export function withLimits(panel: timeseries.PanelBuilder, limits: readonly number[]): timeseries.PanelBuilder {
  if (limits.length === 0) return panel;
  const levels = [...new Set(limits)].sort((a, b) => a - b);
  const steps = [{ value: null, color: 'transparent' }, ...levels.map((value) => ({ value, color: 'red' }))];
  return panel
    .thresholds(new dashboard.ThresholdsConfigBuilder().mode(dashboard.ThresholdsMode.Absolute).steps(steps))
    .thresholdsStyle(new common.GraphThresholdsStyleConfigBuilder().mode(common.GraphThresholdsStyleMode.Dashed))
    .axisSoftMin(Math.min(0, ...levels))
    .axisSoftMax(Math.max(...levels));
}

export type Properties = dashboard.DynamicConfigValue[];

export const fixedColour = (fixedColor: string) => ({ id: 'color', value: { mode: 'fixed', fixedColor } });

export const HIDDEN: Properties = [{ id: 'custom.hideFrom', value: { viz: true, legend: true, tooltip: true } }];

export const valueMap = (options: Record<string, dashboard.ValueMappingResult>): dashboard.ValueMapping[] => [
  { type: dashboard.MappingType.ValueToText, options },
];

const VERDICT_COLOURS = { pass: 'green', fail: 'red', inconclusive: 'orange', invalid: 'orange', none: NEUTRAL_COLOUR };

/** Only a real run that still stands is ever green. */
export function outcomeMappings(language: Language): dashboard.ValueMapping[] {
  const options: Record<string, dashboard.ValueMappingResult> = {};
  for (const verdict of Object.keys(VERDICT_COLOURS) as (keyof typeof VERDICT_COLOURS)[]) {
    for (const standing of ['current', 'void'] as const) {
      const text = standing === 'void' ? word('void', language) : VERDICT_WORDING[language].verdict[verdict];
      const colour = (current: string) => (standing === 'void' ? NEUTRAL_COLOUR : current);
      options[outcomeOf(verdict, standing, false)] = { text, color: colour(VERDICT_COLOURS[verdict]) };
      options[outcomeOf(verdict, standing, true)] = {
        text: `${text} (${word('simulated', language)})`,
        color: colour(SIMULATED_COLOUR),
      };
    }
  }
  return valueMap(options);
}

export const outcomeCells = (language: Language): Properties => [
  { id: 'mappings', value: outcomeMappings(language) },
  { id: 'custom.cellOptions', value: { type: 'color-background' } },
  fixedColour(NEUTRAL_COLOUR),
];

export interface Column {
  readonly name: string;
  /** Absent: the field or tag of that name. */
  readonly select?: string;
  /** Absent: it is hidden, and serves a link. */
  readonly label?: Word;
  readonly properties?: Properties;
}

/** `from` is all of the query that follows its columns. */
export function tableOf(title: Word, columns: readonly Column[], from: string, language: Language) {
  const selected = columns.map(({ name, select }) => (select ? `${select} AS "${name}"` : `"${name}"`));
  const panel = new table.PanelBuilder()
    .title(word(title, language))
    .datasource(DATASOURCE)
    .span(24)
    .withTarget(rows(`SELECT ${selected.join(', ')} FROM ${from}`));
  for (const { name, label, properties = [] } of columns) {
    const heading = label ? [{ id: 'displayName', value: word(label, language) }] : HIDDEN;
    panel.overrideByName(name, [...heading, ...properties]);
  }
  return panel;
}
