import { type Dashboard, RowBuilder, TextBoxVariableBuilder } from '@grafana/grafana-foundation-sdk/dashboard';
import type { DashboardOptions } from './model.js';
import { OUTCOME_WIDTH, outcomeCells } from './outcomes.js';
import { newDashboard } from './panels.js';
import { choice, matches } from './query.js';
import { latestRuns } from './states.js';
import { type Column, tableOf } from './tables.js';
import { IN_RANGE, trendPanel, trendVariable } from './trends.js';
import { word } from './wording.js';

const MAX_RUNS = 1000;

const DETAILS = ['procedure', 'specimen', 'operator', 'campaign'] as const;

const WIDTHS: Readonly<Record<string, number>> = { bench: 165, procedure: 120, campaign: 110 };
const WRAPPED = [{ id: 'custom.wrapText', value: true }];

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
    { name: 'run_id', label: 'run', width: 85, properties: samples },
    { name: 'revision', label: 'revision', width: 85, properties: page },
    { name: 'outcome', label: 'verdict', width: OUTCOME_WIDTH, properties: outcomeCells(language) },
    ...(['bench', ...DETAILS] as const).map((name) => ({
      name,
      label: name,
      width: WIDTHS[name],
      properties: WRAPPED,
    })),
    { name: 'certificate', select: '"run_id"', label: 'certificate', width: 100, properties: [...pdf, asPdf] },
    { name: 'dashboard' },
    { name: 'from_ms', select: 'floor("start_ms") - 1000' },
    { name: 'to_ms', select: 'ceil("end_ms") + 1000' },
  ];
  // Without `.*`, InfluxQL would take a final backslash for an escape of the closing slash.
  const where = `${matches('bench', 'bench')} AND "specimen" =~ /(?i)\${specimen:regex}.*/ AND $timeFilter`;
  const runs = latestRuns(['run_id', 'revision', 'outcome', ...DETAILS, 'dashboard', 'start_ms', 'end_ms'], where);
  return tableOf('runs', columns, `${runs} ORDER BY time DESC LIMIT ${MAX_RUNS}`, language)
    .height(12)
    .overrideByName('Time', [
      { id: 'displayName', value: word('started', language) },
      { id: 'custom.width', value: 165 },
    ]);
}

export function historyDashboard(options: DashboardOptions): Dashboard {
  const { language } = options;
  const benches = `SHOW TAG VALUES FROM "run_states" WITH KEY = "bench" WHERE ${IN_RANGE}`;
  return (
    newDashboard('benchcert-history', word('history', language), options)
      .time({ from: 'now-90d', to: 'now+1h' })
      .refresh('1m')
      .withVariable(choice('bench', word('bench', language), benches).multi(true))
      .withVariable(new TextBoxVariableBuilder('specimen').label(word('specimenHas', language)).defaultValue(''))
      .withVariable(trendVariable('limited', options))
      .withVariable(trendVariable('unlimited', options))
      .withPanel(runsTable(options))
      .withRow(new RowBuilder(word('limited', language)))
      .withPanel(trendPanel('limited', options))
      // Grafana runs a collapsed row's queries only once it is opened.
      .withRow(new RowBuilder(word('unlimited', language)).collapsed(true).withPanel(trendPanel('unlimited', options)))
      .build()
  );
}
