import { GraphDrawStyle, VisibilityMode } from '@grafana/grafana-foundation-sdk/common';
import { QueryVariableBuilder, VariableHide, VariableRefresh } from '@grafana/grafana-foundation-sdk/dashboard';
import { plotField, wordedName } from '../../core/site/influx-schema.js';
import type { DashboardOptions } from './model.js';
import { fixedColour, NEUTRAL_COLOUR, plot, SIMULATED_COLOUR } from './panels.js';
import { DATASOURCE, matches, series } from './query.js';
import { latestStates } from './states.js';
import { word } from './wording.js';

/** The metrics that have a limit, or the others. Each names a variable. */
export type TrendGroup = 'limited' | 'unlimited';

const IN_REVERSE: Readonly<Record<string, string>> = {
  blue: 'super-light-blue',
  orange: 'super-light-orange',
  red: 'super-light-red',
  [SIMULATED_COLOUR]: 'super-light-purple',
};

const LAYERS = [
  ['measured', 'value', 'blue', ' AND "simulated" = false AND "lower_bound" = false'],
  ['atLeast', 'value', 'orange', ' AND "simulated" = false AND "lower_bound" = true'],
  ['simulated', 'value', SIMULATED_COLOUR, ' AND "simulated" = true'],
  ['predicted', 'predicted', NEUTRAL_COLOUR, ''],
  ['lowerLimit', 'limit_min', 'red', ''],
  ['upperLimit', 'limit_max', 'red', ''],
] as const;

/** InfluxDB 3 looks back only a day for a tag's values, unless it is given a time. */
export const IN_RANGE = `time >= \${__from}ms AND time <= \${__to}ms`;

/** The titles of the trends that have points. With no value for All, Grafana repeats a panel over each of them. */
export function trendVariable(group: TrendGroup, options: DashboardOptions) {
  const where = `${matches('bench', 'bench')} AND "limited" = '${group === 'limited'}' AND ${IN_RANGE}`;
  return new QueryVariableBuilder(group)
    .datasource(DATASOURCE)
    .query(`SHOW TAG VALUES FROM "metric_states" WITH KEY = "${wordedName('trend', options)}" WHERE ${where}`)
    .refresh(VariableRefresh.OnTimeRangeChanged)
    .hide(VariableHide.HideVariable)
    .multi(true)
    .includeAll(true)
    .current({ text: 'All', value: '$__all' });
}

/** A point for each event of each run, beside the limits and the prediction that held for it. */
export function trendPanel(group: TrendGroup, options: DashboardOptions) {
  const { language, units } = options;
  const title = wordedName('trend', options);
  // An empty variable would match the points that are in no trend.
  const which = `${matches(title, group)} AND "${title}" != '' AND $timeFilter`;
  const panel = plot(`\${${group}}`)
    .description(word('trendNote', language))
    .repeat(group)
    .repeatDirection('h')
    .maxPerRow(2)
    .span(24)
    .unit('none')
    .noValue(word('noneStands', language))
    .drawStyle(GraphDrawStyle.Points)
    .showPoints(VisibilityMode.Always)
    .pointSize(8);
  for (const [layer, figure, colour, only] of LAYERS) {
    const field = plotField(figure, units);
    const small = figure === 'value' ? [] : [{ id: 'custom.pointSize', value: 4 }];
    for (const reverse of [false, true]) {
      // The last test holds for any number, and keeps an absent figure out of the legend.
      const where = `${which}${only} AND "direction" ${reverse ? '=' : '!='} 'reverse' AND ("${field}" >= 0 OR "${field}" < 0)`;
      const points = latestStates('metric_states', [field], where, ['procedure', 'metric']);
      const query = `SELECT "${field}" AS "value" FROM ${points} WHERE "standing" = 'current' GROUP BY "procedure"`;
      const [id, suffix] = reverse ? [`${layer}Reverse`, `, ${word('inReverse', language)}`] : [layer, ''];
      panel.withTarget(series(id, `$tag_procedure: ${word(layer, language)}${suffix}`, query));
      panel.overrideByQuery(id, [fixedColour(reverse ? (IN_REVERSE[colour] ?? colour) : colour), ...small]);
    }
  }
  return panel;
}
