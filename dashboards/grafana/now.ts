import * as common from '@grafana/grafana-foundation-sdk/common';
import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import * as stat from '@grafana/grafana-foundation-sdk/stat';
import type { CampaignVerdict } from '../../core/history/campaign.js';
import { type DataSign, type RunSign, STATUS_EVERY_S } from '../../core/site/bench-status.js';
import type { Language } from '../../core/wording/language.js';
import { shownChannels } from './channels.js';
import type { BenchView, DashboardOptions } from './model.js';
import { grafanaUnit, NEUTRAL_COLOUR, SIMULATED_COLOUR, valueMap } from './panels.js';
import { DATASOURCE, matches, rows } from './query.js';
import { type Word, word } from './wording.js';

// These panels show the present whatever the time range, and go blank when their data stops.

/** Several reports, so that one that comes late does not make the sign flicker. */
const REPORT_HOLDS_S = 6 * STATUS_EVERY_S;
/** A slow channel's value holds for three of its periods, where that is longer. */
const VALUE_HOLDS_S = 5;
const MOST_VALUES = 5;

type Sign = readonly [english: string, spanish: string, colour: string];

/** Green is kept for a measured pass. */
const DATA: Readonly<Record<DataSign, Sign>> = {
  live: ['LIVE', 'EN VIVO', 'blue'],
  simulated: ['SIMULATED', 'SIMULADO', SIMULATED_COLOUR],
  stale: ['STALE', 'ATRASADO', 'orange'],
  offline: ['NO SIGNAL', 'SIN SEÑAL', 'red'],
  behind: ['DELAYED', 'CON RETRASO', 'orange'],
  clock: ['CLOCK OFF', 'RELOJ DESFASADO', 'orange'],
  'no-broker': ['NO BROKER', 'SIN BRÓKER', 'red'],
  'not-stored': ['NOT STORING', 'NO SE GUARDA', 'red'],
};

const RUN: Readonly<Record<RunSign, Sign>> = {
  idle: ['None', 'Ninguno', NEUTRAL_COLOUR],
  armed: ['Armed', 'Armado', NEUTRAL_COLOUR],
  open: ['RECORDING', 'GRABANDO', 'blue'],
  waiting: ['Waiting for a source', 'Esperando una fuente', 'orange'],
  analysing: ['Analysing', 'Analizando', 'blue'],
  failed: ['NOT ANALYSED', 'SIN ANALIZAR', 'red'],
};

const CAMPAIGN: Readonly<Record<CampaignVerdict, Sign>> = {
  pass: ['PASS', 'CUMPLE', 'green'],
  fail: ['FAIL', 'NO CUMPLE', 'red'],
  inconclusive: ['INCONCLUSIVE', 'NO CONCLUYENTE', 'orange'],
  incomplete: ['INCOMPLETE', 'INCOMPLETO', NEUTRAL_COLOUR],
  none: ['No plan', 'Sin plan', NEUTRAL_COLOUR],
};

function campaignSigns(): Record<string, Sign> {
  const signs: Record<string, Sign> = { ...CAMPAIGN, unknown: ['…', '…', NEUTRAL_COLOUR] };
  for (const [verdict, [english, spanish, colour]] of Object.entries(CAMPAIGN)) {
    const marked = (text: string, language: Language) => `${text} (${word('simulated', language)})`;
    const shade = verdict === 'pass' ? SIMULATED_COLOUR : colour;
    signs[`${verdict} (simulated)`] = [marked(english, 'en'), marked(spanish, 'es'), shade];
  }
  return signs;
}

const around = (seconds: number) => `time > now() - ${seconds}s AND time < now() + 1s`;

const readOut = (title: string, query: string, colour: string) =>
  new stat.PanelBuilder()
    .title(title)
    .datasource(DATASOURCE)
    .withTarget(rows(query))
    .reduceOptions(new common.ReduceDataOptionsBuilder().calcs(['lastNotNull']).fields('/^(?!Time$)/'))
    .orientation(common.VizOrientation.Horizontal)
    .textMode(common.BigValueTextMode.Value)
    .graphMode(common.BigValueGraphMode.None)
    .justifyMode(common.BigValueJustifyMode.Center)
    .colorScheme(new dashboard.FieldColorBuilder().mode(dashboard.FieldColorModeId.Fixed).fixedColor(colour))
    .noValue('–');

/** The first of `fields` picks the sign, and any other is users' text. */
function signPanel(
  title: Word,
  { bench }: BenchView,
  fields: readonly string[],
  signs: Readonly<Record<string, Sign>>,
  language: Language,
  colour = NEUTRAL_COLOUR,
) {
  const from = `"status" WHERE "bench" = '${bench.name}' AND ${around(REPORT_HOLDS_S)}`;
  const query = `SELECT ${fields.map((field) => `"${field}"`).join(', ')} FROM ${from} ORDER BY time DESC LIMIT 1`;
  const shown = Object.entries(signs).map(([key, sign]) => [
    key,
    { text: sign[language === 'es' ? 1 : 0], color: sign[2] },
  ]);
  return readOut(word(title, language), query, colour)
    .colorMode(common.BigValueColorMode.BackgroundSolid)
    .overrideByName(fields[0], [{ id: 'mappings', value: valueMap(Object.fromEntries(shown)) }]);
}

/** Left to Grafana, a long name is set so large that it wraps out of its panel. */
const lineOfText = () => new common.VizTextDisplayOptionsBuilder().valueSize(18);

/** With no report it is red, so a recorder or an InfluxDB that has stopped cannot look well. */
export const dataPanel = (view: BenchView, { language }: DashboardOptions) =>
  signPanel('data', view, ['data'], DATA, language, 'red')
    .description(word('dataNote', language))
    .noValue(word('noReport', language));

export const runPanel = (view: BenchView, { language }: DashboardOptions) =>
  signPanel('underWay', view, ['run', 'run_text'], RUN, language).text(lineOfText());

export const campaignPanel = (view: BenchView, { language }: DashboardOptions) =>
  signPanel('campaign', view, ['campaign_outcome', 'campaign_text'], campaignSigns(), language).text(lineOfText());

/** The newest sample of each of the first channels. */
export function valuePanels(view: BenchView, options: DashboardOptions): stat.PanelBuilder[] {
  const channels = shownChannels(view, options).filter(({ command }) => !command);
  return channels.slice(0, MOST_VALUES).map(({ label, field, unit, rate, decimals }) => {
    const recent = around(Math.max(VALUE_HOLDS_S, rate ? Math.ceil(3 / rate) : 0));
    const where = `"bench" = '${view.bench.name}' AND ${matches('source', 'source')} AND ${recent}`;
    const title = `${label} · ${word('now', options.language)}`;
    const panel = readOut(title, `SELECT last("${field}") AS "value" FROM "samples" WHERE ${where}`, 'text')
      .colorMode(common.BigValueColorMode.None)
      .unit(grafanaUnit(unit));
    return decimals === undefined ? panel : panel.decimals(decimals);
  });
}
