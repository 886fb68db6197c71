import * as common from '@grafana/grafana-foundation-sdk/common';
import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import * as stat from '@grafana/grafana-foundation-sdk/stat';
import { dashboardUid, textField } from '../../core/site/influx-schema.js';
import { type Language, textIn } from '../../core/wording/language.js';
import { termLabel } from '../../core/wording/terms.js';
import { channelPanels } from './channels.js';
import type { BenchView, DashboardOptions } from './model.js';
import {
  type Column,
  HIDDEN,
  NEUTRAL_COLOUR,
  newDashboard,
  outcomeCells,
  outcomeMappings,
  SIMULATED_COLOUR,
  tableOf,
  valueMap,
} from './panels.js';
import { choice, DATASOURCE, matches, rows } from './query.js';
import { word } from './wording.js';

/** The last verdict stays in view after its run has scrolled out of the time range. */
const SINCE = `time >= \${__to}ms - 30d`;
const RECENT = `${SINCE} AND time <= \${__to}ms`;

const runsOf = (bench: string) => `"runs" WHERE "bench" = '${bench}' AND "standing" != 'superseded'`;

const latestOf = (bench: string) =>
  `${runsOf(bench)} AND ${matches('run_id', 'run')} AND ${RECENT} ORDER BY time DESC LIMIT 1`;

function verdictPanel(bench: string, language: Language) {
  return new stat.PanelBuilder()
    .title(word('latest', language))
    .description(word('latestNote', language))
    .datasource(DATASOURCE)
    .span(6)
    .height(9)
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

function comparisonPanel({ bench, metrics, terms }: BenchView, { language, units }: DashboardOptions) {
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
    .span(18)
    .height(9)
    .overrideByName('Time', HIDDEN);
}

/** Grafana takes an annotation's parts from the columns of these names. It reads `text` as HTML, so no user's goes there. */
function runAnnotations(bench: string, language: Language) {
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

/** A bench's name is safe in InfluxQL as it stands. */
export function liveDashboard(view: BenchView, options: DashboardOptions): dashboard.Dashboard {
  const { language } = options;
  const { name } = view.bench;
  const title = textIn(view.bench.title, language);
  const sources = `SHOW TAG VALUES FROM "samples" WITH KEY = "source" WHERE "bench" = '${name}'`;
  const runs = `SELECT "run_id" FROM ${runsOf(name)} AND ${RECENT} ORDER BY time DESC LIMIT 1000`;
  const shownRun = new dashboard.QueryVariableBuilder('shown')
    .datasource(DATASOURCE)
    .query(`SELECT "run_id" FROM ${latestOf(name)}`)
    .refresh(dashboard.VariableRefresh.OnTimeRangeChanged)
    .hide(dashboard.VariableHide.HideVariable);

  // Two bench files may share a title, and two dashboards may not.
  const board = newDashboard(dashboardUid(name), title === name ? name : `${title} (${name})`, options)
    // A replay faster than real time is stamped ahead of the clock.
    .time({ from: 'now-3m', to: 'now+1m' })
    .refresh('2s')
    .withVariable(choice('source', word('source', language), sources).multi(true))
    .withVariable(choice('run', word('run', language), runs))
    .withVariable(shownRun)
    .annotations(runAnnotations(name, language))
    .withPanel(verdictPanel(name, language))
    .withPanel(comparisonPanel(view, options));
  const { shown, spare } = channelPanels(view, options);
  for (const panel of shown) board.withPanel(panel);
  if (spare) board.withRow(new dashboard.RowBuilder(word('bounds', language)).collapsed(true).withPanel(spare));
  return board.build();
}
