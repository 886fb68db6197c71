import * as common from '@grafana/grafana-foundation-sdk/common';
import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import * as stat from '@grafana/grafana-foundation-sdk/stat';
import { textField } from '../../core/site/influx-schema.js';
import { termLabel } from '../../core/wording/terms.js';
import type { BenchView, DashboardOptions } from './model.js';
import { outcomeCells, outcomeMappings } from './outcomes.js';
import { NEUTRAL_COLOUR, SIMULATED_COLOUR, valueMap } from './panels.js';
import { choice, DATASOURCE, matches, rows } from './query.js';
import { type Column, HIDDEN_COLUMN, tableOf } from './tables.js';
import { word } from './wording.js';

/** The last verdict stays in view after its run has scrolled out of the time range. */
const SINCE = `time >= \${__to}ms - 30d`;
const RECENT = `${SINCE} AND time <= \${__to}ms`;

const runsOf = (bench: string) => `"runs" WHERE "bench" = '${bench}' AND "standing" != 'superseded'`;

const latestOf = (bench: string) =>
  `${runsOf(bench)} AND ${matches('run_id', 'run')} AND ${RECENT} ORDER BY time DESC LIMIT 1`;

export function verdictPanel({ bench: { name: bench } }: BenchView, { language }: DashboardOptions) {
  return new stat.PanelBuilder()
    .title(word('latest', language))
    .description(word('latestNote', language))
    .datasource(DATASOURCE)
    .span(12)
    .height(4)
    .withTarget(rows(`SELECT "outcome", "run_id" FROM ${latestOf(bench)}`))
    .reduceOptions(new common.ReduceDataOptionsBuilder().calcs(['lastNotNull']).fields('/.*/'))
    .orientation(common.VizOrientation.Horizontal)
    .textMode(common.BigValueTextMode.Value)
    .graphMode(common.BigValueGraphMode.None)
    .colorMode(common.BigValueColorMode.Background)
    .colorScheme(new dashboard.FieldColorBuilder().mode(dashboard.FieldColorModeId.Fixed).fixedColor(NEUTRAL_COLOUR))
    .mappings(outcomeMappings(language))
    .noValue(word('noRun', language));
}

export function comparisonPanel({ bench, metrics, terms }: BenchView, { language, units }: DashboardOptions) {
  const labelled = (names: string[]) =>
    valueMap(Object.fromEntries(names.map((name) => [name, { text: termLabel(name, language, terms) }])));
  const windows = [...bench.procedures.values()].flatMap((procedure) => [...procedure.windows.keys()]);
  const ways = valueMap({ forward: { text: word('forward', language) }, reverse: { text: word('reverse', language) } });
  const yesOrNo = valueMap({ true: { text: word('yes', language) }, false: { text: word('no', language) } });
  const columns: Column[] = [
    {
      name: 'metric',
      label: 'metric',
      properties: [{ id: 'mappings', value: labelled(metrics.map(({ name }) => name)) }],
    },
    { name: 'event', label: 'event', properties: [{ id: 'mappings', value: labelled(windows) }] },
    { name: 'direction', label: 'direction', properties: [{ id: 'mappings', value: ways }] },
    { name: textField('value', units), label: 'measured' },
    { name: textField('predicted', units), label: 'predicted' },
    {
      name: 'deviation',
      label: 'deviation',
      properties: [
        { id: 'unit', value: 'percentunit' },
        { id: 'decimals', value: 1 },
      ],
    },
    { name: 'agrees', label: 'agrees', properties: [{ id: 'mappings', value: yesOrNo }] },
    { name: textField('limits', units), label: 'limits' },
    { name: 'run_id', label: 'run' },
    { name: 'outcome', label: 'verdict', properties: outcomeCells(language) },
  ];
  // A run's events may lie past the end of the time range.
  const during = `${SINCE} AND time <= \${__to}ms + 30d`;
  const where = `"bench" = '${bench.name}' AND "standing" != 'superseded' AND ${matches('run_id', 'shown')}`;
  return tableOf('compared', columns, `"metrics" WHERE ${where} AND ${during}`, language)
    .height(9)
    .overrideByName('Time', HIDDEN_COLUMN);
}

/** Grafana takes an annotation's parts from the columns of these names. It reads `text` as HTML, so no user's goes there. */
export function runAnnotations({ bench: { name: bench } }: BenchView, { language }: DashboardOptions) {
  const columns = '"end_ms" AS "timeEnd", "run_id" AS "title", "outcome" AS "text", "procedure" AS "tags"';
  // A run that began before the time range may still reach into it.
  const during = `"end_ms" >= \${__from} AND time >= \${__from}ms - 30d AND time <= \${__to}ms`;
  const layer = (name: string, colour: string, which: string) =>
    new dashboard.AnnotationQueryBuilder()
      .name(`${word('runs', language)}: ${name}`)
      .datasource(DATASOURCE)
      .iconColor(colour)
      .target(rows(`SELECT ${columns} FROM ${runsOf(bench)} AND ${which} AND ${during}`));
  return [
    layer(word('measured', language).toLowerCase(), 'blue', `"standing" = 'current' AND "simulated" = false`),
    layer(word('simulated', language), SIMULATED_COLOUR, `"standing" = 'current' AND "simulated" = true`),
    layer(word('void', language).toLowerCase(), NEUTRAL_COLOUR, `"standing" = 'void'`),
  ];
}

/** The drop-down of runs, and what the panels here need to know of the run that they show. */
export function runVariables({ bench: { name } }: BenchView, { language }: DashboardOptions) {
  const runs = `SELECT "run_id" FROM ${runsOf(name)} AND ${RECENT} ORDER BY time DESC LIMIT 1000`;
  const shownRun = new dashboard.QueryVariableBuilder('shown')
    .datasource(DATASOURCE)
    .query(`SELECT "run_id" FROM ${latestOf(name)}`)
    .refresh(dashboard.VariableRefresh.OnTimeRangeChanged)
    .hide(dashboard.VariableHide.HideVariable);
  return [choice('run', word('run', language), runs), shownRun];
}
