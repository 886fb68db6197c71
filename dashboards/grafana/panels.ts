import * as common from '@grafana/grafana-foundation-sdk/common';
import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import * as timeseries from '@grafana/grafana-foundation-sdk/timeseries';
import type { Unit } from '../../core/units.js';
import type { DashboardOptions } from './model.js';
import { DATASOURCE } from './query.js';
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
