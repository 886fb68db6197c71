import * as common from '@grafana/grafana-foundation-sdk/common';
import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import * as stat from '@grafana/grafana-foundation-sdk/stat';
import { WHOLE_RECORDING } from '../../core/run/selection.js';
import { textField, wordedName } from '../../core/site/influx-schema.js';
import { termLabel } from '../../core/wording/terms.js';
import type { BenchView, DashboardOptions } from './model.js';
import { OUTCOME_WIDTH, outcomeCells, outcomeMappings } from './outcomes.js';
import { NEUTRAL_COLOUR, SIMULATED_COLOUR, valueMap } from './panels.js';
import { choice, DATASOURCE, matches, rows } from './query.js';
import { latestRuns, quoted } from './states.js';
import { type Column, HIDDEN_COLUMN, tableOf } from './tables.js';
import { word } from './wording.js';

/** The last verdict stays in view after its run has scrolled out of the time range. */
const SINCE = `time >= \${__to}ms - 30d`;
const RECENT = `${SINCE} AND time <= \${__to}ms`;

/** Each kind of event under its label. A bench file's windows are kinds too. */
function eventLabels({ bench, terms }: BenchView, { language }: DashboardOptions) {
  const windows = [...bench.procedures.values()].flatMap((procedure) => [...procedure.windows.keys()]);
  const worded = (['cycle', 'revolution', 'hold', WHOLE_RECORDING] as const).map((kind) => [
    kind,
    word(kind, language),
  ]);
  const termed = ['start', 'stop', 'snub', 'coast', 'run', ...windows].map((kind) => [
    kind,
    termLabel(kind, language, terms),
  ]);
  return valueMap(Object.fromEntries([...worded, ...termed].map(([kind, text]) => [kind, { text }])));
}

/** The query for some fields of the run in view. */
function shownRun(bench: string, fields: readonly string[]): string {
  const runs = latestRuns(fields, `"bench" = '${bench}' AND ${matches('run_id', 'run')} AND ${RECENT}`);
  return `SELECT ${quoted(fields)} FROM ${runs} ORDER BY time DESC LIMIT 1`;
}

/** When a stat shows every row of one field, Grafana names each by the row's other text: here, the caption. */
export function verdictPanel({ bench }: BenchView, options: DashboardOptions) {
  const { language } = options;
  return new stat.PanelBuilder()
    .title(word('latest', language))
    .description(word('latestNote', language))
    .datasource(DATASOURCE)
    .span(12)
    .height(4)
    .withTarget(rows(shownRun(bench.name, ['outcome', wordedName('caption', options)])))
    .reduceOptions(new common.ReduceDataOptionsBuilder().values(true).calcs([]).fields('/^outcome$/'))
    .textMode(common.BigValueTextMode.ValueAndName)
    .text(new common.VizTextDisplayOptionsBuilder().titleSize(15).valueSize(32))
    .wideLayout(false)
    .justifyMode(common.BigValueJustifyMode.Center)
    .graphMode(common.BigValueGraphMode.None)
    .colorMode(common.BigValueColorMode.Background)
    .colorScheme(new dashboard.FieldColorBuilder().mode(dashboard.FieldColorModeId.Fixed).fixedColor(NEUTRAL_COLOUR))
    .mappings(outcomeMappings(language))
    .noValue(word('noRun', language));
}

/** An empty cell would otherwise repeat what the panel says when it has no rows. */
const dashed = (column: Column): Column => ({
  ...column,
  properties: [...(column.properties ?? []), { id: 'noValue', value: '–' }],
});

export function comparisonPanel(view: BenchView, options: DashboardOptions) {
  const [{ bench, metrics, terms }, { language, units }] = [view, options];
  const labels = valueMap(
    Object.fromEntries(metrics.map(({ name }) => [name, { text: termLabel(name, language, terms) }])),
  );
  const ways = valueMap({ forward: { text: word('forward', language) }, reverse: { text: word('reverse', language) } });
  const yesOrNo = valueMap({ true: { text: word('yes', language) }, false: { text: word('no', language) } });
  const columns: Column[] = [
    {
      name: 'metric',
      label: 'metric',
      properties: [{ id: 'mappings', value: labels }],
    },
    { name: 'outcome', label: 'verdict', width: OUTCOME_WIDTH, properties: outcomeCells(language) },
    { name: textField('value', units), label: 'measured', width: 180 },
    { name: textField('limits', units), label: 'limits', width: 140 },
    { name: textField('predicted', units), label: 'predicted', width: 115 },
    {
      name: 'deviation',
      label: 'deviation',
      width: 100,
      properties: [
        { id: 'unit', value: 'percentunit' },
        { id: 'decimals', value: 1 },
      ],
    },
    { name: 'agrees', label: 'agrees', width: 100, properties: [{ id: 'mappings', value: yesOrNo }] },
    { name: 'event', label: 'event', width: 130, properties: [{ id: 'mappings', value: eventLabels(view, options) }] },
    { name: 'direction', label: 'direction', width: 85, properties: [{ id: 'mappings', value: ways }] },
    { name: 'place' },
  ];
  // A run's events may lie past the end of the time range.
  const during = `${SINCE} AND time <= \${__to}ms + 30d`;
  const where = `"bench" = '${bench.name}' AND ${matches('state', 'shown')} AND ${during}`;
  return (
    tableOf('compared', columns.map(dashed), `"metric_states" WHERE ${where}`, language)
      .height(12)
      .noValue(word('noMetrics', language))
      .overrideByName('Time', HIDDEN_COLUMN)
      // InfluxQL sorts by time alone.
      .withTransformation({ id: 'sortBy', options: { sort: [{ field: 'place' }] } })
  );
}

/** Grafana takes an annotation's parts from the columns of these names. It reads `text` as HTML, so no user's goes there. */
export function runAnnotations({ bench: { name: bench } }: BenchView, { language }: DashboardOptions) {
  const columns = '"end_ms" AS "timeEnd", "run_id" AS "title", "outcome" AS "text", "procedure" AS "tags"';
  // A run that began before the time range may still reach into it.
  const during = `"end_ms" >= \${__from} AND time >= \${__from}ms - 30d AND time <= \${__to}ms`;
  const runs = latestRuns(
    ['end_ms', 'run_id', 'outcome', 'procedure', 'simulated'],
    `"bench" = '${bench}' AND ${during}`,
  );
  const layer = (name: string, colour: string, which: string) =>
    new dashboard.AnnotationQueryBuilder()
      .name(`${word('runs', language)}: ${name}`)
      .datasource(DATASOURCE)
      .iconColor(colour)
      .target(rows(`SELECT ${columns} FROM ${runs} AND ${which}`));
  return [
    layer(word('measured', language).toLowerCase(), 'blue', `"standing" = 'current' AND "simulated" = false`),
    layer(word('simulated', language), SIMULATED_COLOUR, `"standing" = 'current' AND "simulated" = true`),
    layer(word('void', language).toLowerCase(), NEUTRAL_COLOUR, `"standing" = 'void'`),
  ];
}

/** The drop-down of runs, and what the panels here need to know of the run that they show. */
export function runVariables({ bench: { name } }: BenchView, { language }: DashboardOptions) {
  // Grafana lists a run once, however many states it has had.
  const runs = `SELECT "run_id" FROM "run_states" WHERE "bench" = '${name}' AND ${RECENT} ORDER BY time DESC LIMIT 1000`;
  const shown = new dashboard.QueryVariableBuilder('shown')
    .datasource(DATASOURCE)
    .query(shownRun(name, ['state']))
    .refresh(dashboard.VariableRefresh.OnTimeRangeChanged)
    .hide(dashboard.VariableHide.HideVariable);
  return [choice('run', word('run', language), runs), shown];
}
