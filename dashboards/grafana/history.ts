import { GraphDrawStyle, VisibilityMode } from '@grafana/grafana-foundation-sdk/common';
import { type Dashboard, RowBuilder, TextBoxVariableBuilder } from '@grafana/grafana-foundation-sdk/dashboard';
import type { Bench } from '../../core/bench/bench.js';
import { WHOLE_RECORDING } from '../../core/run/selection.js';
import { unitIn } from '../../core/wording/display.js';
import { termLabel } from '../../core/wording/terms.js';
import type { BenchView, DashboardOptions } from './model.js';
import { outcomeCells } from './outcomes.js';
import { fixedColour, grafanaUnit, NEUTRAL_COLOUR, newDashboard, plot, SIMULATED_COLOUR } from './panels.js';
import { choice, converted, matches, series } from './query.js';
import { type Column, tableOf } from './tables.js';
import { word } from './wording.js';

const MAX_RUNS = 1000;

const REVERSE = `"direction" = 'reverse'`;
const IN_REVERSE: Readonly<Record<string, string>> = {
  blue: 'super-light-blue',
  orange: 'super-light-orange',
  red: 'super-light-red',
  [SIMULATED_COLOUR]: 'super-light-purple',
};

/** With no limit to go by, the size that a metric's unit is chosen for: metres, newtons, kilojoules and watts. */
const usualSize = (unit: string): number => (unit === 'J' ? 1e5 : 1);

const cell = (column: string) => `\${__data.fields.${column}}`;

function runsTable({ language, consoleUrl }: DashboardOptions) {
  const link = (title: string, url: string) => [
    { id: 'links', value: [{ title, url, targetBlank: url.startsWith(consoleUrl) }] },
  ];
  const range = `from=${cell('from_ms.numeric')}&to=${cell('to_ms.numeric')}`;
  const samples = link(word('samples', language), `/d/${cell('dashboard')}?${range}&var-run=${cell('run_id')}`);
  const pdf = link(word('certificate', language), `${consoleUrl}/api/runs/${cell('run_id')}/certificate`);
  const page = link(word('console', language), `${consoleUrl}/#/runs/${cell('run_id')}`);
  const asPdf = { id: 'mappings', value: [{ type: 'regex', options: { pattern: '^.+$', result: { text: 'PDF' } } }] };
  const columns: Column[] = [
    { name: 'run_id', label: 'run', properties: samples },
    { name: 'revision', label: 'revision', properties: page },
    { name: 'outcome', label: 'verdict', properties: outcomeCells(language) },
    ...(['bench', 'procedure', 'specimen', 'operator', 'campaign'] as const).map((name) => ({ name, label: name })),
    { name: 'certificate', select: '"run_id"', label: 'certificate', properties: [...pdf, asPdf] },
    { name: 'dashboard' },
    { name: 'from_ms', select: 'floor("start_ms") - 1000' },
    { name: 'to_ms', select: 'ceil("end_ms") + 1000' },
  ];
  // A run with no specimen matches nothing on that field. The second test holds only while the box is empty.
  // Without `.*`, InfluxQL would take a final backslash for an escape of the closing slash.
  const specimen = `("specimen" =~ /(?i)\${specimen:regex}.*/ OR "standing" =~ /^(current|void)\${specimen:regex}$/)`;
  const where = `${matches('bench', 'bench')} AND ${specimen} AND "standing" != 'superseded' AND $timeFilter`;
  return tableOf('runs', columns, `"runs" WHERE ${where} ORDER BY time DESC LIMIT ${MAX_RUNS}`, language)
    .height(12)
    .overrideByName('Time', [{ id: 'displayName', value: word('started', language) }]);
}

const limitOn = ({ procedures }: Bench, name: string) =>
  [...procedures.values()]
    .flatMap(({ requirements }) => requirements)
    .flatMap(({ metric, min, max }) => (metric === name ? (max ?? min ?? []) : []))
    .at(0);

/** A point for each event of each run, beside the limits and the prediction that held for it. */
function trendPanel({ bench, terms }: BenchView, metric: BenchView['metrics'][number], options: DashboardOptions) {
  const { language } = options;
  const size = limitOn(bench, metric.name)?.value || usualSize(metric.unit);
  const unit = unitIn(metric.name, metric.unit, size, { ...options, terms });
  const which = `"bench" = '${bench.name}' AND "metric" = '${metric.name}' AND "unit" = '${metric.unit}'`;
  // A snub has an initial speed too, but the trend is that of the stops.
  const kinds = metric.name === 'initial_speed' ? ` AND "event" != 'snub'` : '';
  const ofEvents = metric.name.startsWith('peak_') ? ` AND "event" != '${WHOLE_RECORDING}'` : '';
  const where = `${which}${kinds}${ofEvents} AND "standing" = 'current' AND "outcome" !~ /^invalid/ AND $timeFilter`;
  const panel = plot(termLabel(metric.name, language, terms))
    .description(word('trendNote', language))
    .span(8)
    .unit(grafanaUnit(unit))
    .drawStyle(GraphDrawStyle.Points)
    .showPoints(VisibilityMode.Always)
    .pointSize(8);
  const layers = [
    ['measured', 'value', 'blue', ' AND "simulated" = false AND "lower_bound" = false'],
    ['atLeast', 'value', 'orange', ' AND "simulated" = false AND "lower_bound" = true'],
    ['simulated', 'value', SIMULATED_COLOUR, ' AND "simulated" = true'],
    ['predicted', 'predicted', NEUTRAL_COLOUR, ''],
    ['lowerLimit', 'limit_min', 'red', ''],
    ['upperLimit', 'limit_max', 'red', ''],
  ] as const;
  // An event with no direction has no such field, which `!=` would drop. InfluxDB 3 may drop it either way, so there
  // the points in reverse are drawn over a series of all.
  const others = options.influx.version === 3 ? '' : ` AND (${REVERSE}) = false`;
  for (const [layer, field, colour, only] of layers) {
    const small = field === 'value' ? [] : [{ id: 'custom.pointSize', value: 4 }];
    for (const reverse of [false, true]) {
      const way = reverse ? ` AND ${REVERSE}` : others;
      const query = `SELECT ${converted(field, unit)} AS "value" FROM "metrics" WHERE ${where}${only}${way} GROUP BY "procedure"`;
      const [id, suffix] = reverse ? [`${layer}Reverse`, `, ${word('inReverse', language)}`] : [layer, ''];
      panel.withTarget(series(id, `$tag_procedure: ${word(layer, language)}${suffix}`, query));
      panel.overrideByQuery(id, [fixedColour(reverse ? (IN_REVERSE[colour] ?? colour) : colour), ...small]);
    }
  }
  return panel;
}

export function historyDashboard(views: readonly BenchView[], options: DashboardOptions): Dashboard {
  const { language } = options;
  const benches = 'SHOW TAG VALUES FROM "runs" WITH KEY = "bench"';
  const board = newDashboard('benchcert-history', word('history', language), options)
    .time({ from: 'now-90d', to: 'now+1h' })
    .refresh('1m')
    .withVariable(choice('bench', word('bench', language), benches).multi(true))
    .withVariable(new TextBoxVariableBuilder('specimen').label(word('specimenHas', language)).defaultValue(''))
    .withPanel(runsTable(options));
  for (const view of views) {
    const { bench, metrics } = view;
    // Grafana runs a collapsed row's queries only once it is opened.
    const row = new RowBuilder(bench.name).collapsed(true);
    const unlimited = ({ name }: { name: string }) => Number(!limitOn(bench, name));
    for (const metric of metrics.toSorted((a, b) => unlimited(a) - unlimited(b))) {
      row.withPanel(trendPanel(view, metric, options));
    }
    board.withRow(row);
  }
  return board.build();
}
