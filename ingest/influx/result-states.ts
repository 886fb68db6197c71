import type { SealedRun } from '../../archive/runs/runs.js';
import { type Result, type Verdict, worstVerdict } from '../../core/run/result.js';
import { WHOLE_RECORDING } from '../../core/run/selection.js';
import {
  dashboardUid,
  outcomeOf,
  PLOTTED,
  plotField,
  type Standing,
  slotOf,
  wordedName,
} from '../../core/site/influx-schema.js';
import { type DisplayOptions, unitIn } from '../../core/wording/display.js';
import { termLabel } from '../../core/wording/terms.js';
import { decidingReason } from '../../core/wording/verdict-text.js';
import type { Row } from './result-rows.js';
import { encodePoint, type Fields } from './writing/line-protocol.js';

const DISPLAYS: readonly DisplayOptions[] = (['en', 'es'] as const).flatMap((language) =>
  (['si', 'us'] as const).map((units) => ({ language, units })),
);

export const standingOf = ({ supersededBy, voided }: SealedRun): Standing =>
  supersededBy ? 'superseded' : voided ? 'void' : 'current';

export const startOf = (run: SealedRun): number => run.startUs ?? Date.parse(run.sealedAt) * 1000;

export const spanOf = (run: SealedRun) => ({
  start_ms: startOf(run) / 1000,
  end_ms: (run.endUs ?? startOf(run)) / 1000,
});

/** `state` ties a point of `run_states` to its points of `metric_states`. */
function stateOf(run: SealedRun) {
  const standing = standingOf(run);
  return { run_id: run.id, simulated: run.simulated, standing, state: `${run.name}-${standing}` };
}

/** Together they fill three lines of the panel at 1366 px. A fourth would push the verdict out of it. */
const MOST_LETTERS = { specimen: 40, reason: 170 };

function shortened(text: string, most: number): string {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join('')}…` : text;
}

/** Grafana writes its own numbers with a decimal point, and 3,048 must not stand beside 3.048. */
const withPoints = (text?: string | null) => text?.replace(/(?<=\d),(?=\d)/g, '.');

const captionOf = ({ id, specimen }: SealedRun, reason?: string | null): string =>
  [id, shortened(specimen ?? '', MOST_LETTERS.specimen), shortened(reason ?? '', MOST_LETTERS.reason)]
    .filter(Boolean)
    .join(' · ');

/** A revision as it stands now. With no result, it says nothing of what decided. */
export function runStateLine(run: SealedRun, result?: Result): string {
  const { bench, procedure, revision, verdict, simulated } = run;
  const state = stateOf(run);
  const captions = DISPLAYS.map((display) => {
    // A run that was withdrawn must not go on saying that it meets a limit.
    const why = state.standing === 'current' ? result && withPoints(decidingReason({ result, display })) : run.voided;
    return [wordedName('caption', display), captionOf(run, why)];
  });
  const fields = {
    ...state,
    ...spanOf(run),
    ...Object.fromEntries(captions),
    outcome: outcomeOf(verdict, state.standing, simulated),
    revision,
    procedure,
    // Versions disagree on what an absent field matches.
    specimen: run.specimen ?? '',
    operator: run.operator ?? '',
    campaign: run.campaign ?? '',
    dashboard: dashboardUid(bench),
  };
  const { block, ns } = slotOf(run.position, state.standing);
  return encodePoint('run_states', { bench, block }, fields, startOf(run), ns);
}

/** With no limit to go by, the size that a metric's unit is chosen for: metres, newtons, kilojoules and watts. */
const usualSize = (unit: string): number => (unit === 'J' ? 1e5 : 1);

/** The trend that a metric goes into: its title, which names the unit, and that unit. */
function trendOf({ bench }: SealedRun, { checks, terms }: Result, { metric, figures }: Row) {
  const check = checks.find((one) => one.metric === metric);
  const size = (check?.max ?? check?.min) || usualSize(figures.unit);
  const shown = DISPLAYS.map((display) => ({
    display,
    unit: unitIn(metric, figures.unit, size, { ...display, terms }),
  }));
  const titles = shown.map(({ display, unit: { symbol } }) => [
    wordedName('trend', display),
    `${bench}: ${termLabel(metric, display.language, terms)}${symbol && ` (${symbol})`}`,
  ]);
  return {
    tags: { ...Object.fromEntries(titles), limited: String(check !== undefined) },
    units: new Map(shown.map(({ display, unit }) => [display.units, unit])),
  };
}

type Trend = ReturnType<typeof trendOf>;

/** A snub has an initial speed too, but the trend is that of the stops. Likewise a peak's is that of its events. */
const isTrended = ({ metric, figures: { value, event } }: Row): boolean =>
  value !== null &&
  !(metric === 'initial_speed' && event === 'snub') &&
  !(metric.startsWith('peak_') && event === WHOLE_RECORDING);

function plotted({ figures }: Row, { units }: Trend): Fields {
  const fields: Record<string, number> = {};
  for (const [system, { factor, offset }] of units) {
    for (const figure of PLOTTED)
      fields[plotField(figure, system)] = ((figures[figure] ?? Number.NaN) - offset) / factor;
  }
  return fields;
}

/** Nothing passes in a run that cannot be judged. */
const ownVerdict = ({ checks }: Row, ofRun: Verdict): Verdict =>
  ofRun === 'invalid' && checks.length > 0 ? ofRun : worstVerdict(checks.map(({ verdict }) => verdict));

const JUDGED: readonly Verdict[] = ['fail', 'invalid', 'inconclusive', 'pass'];

/** Metrics with a limit come first, failures at the top. Then those with a prediction, led by those that miss it. */
function rankOf({ figures: { predicted, agrees } }: Row, verdict: Verdict): number {
  if (verdict !== 'none') return JUDGED.indexOf(verdict);
  return JUDGED.length + (predicted === undefined ? 2 : Number(agrees !== false));
}

/** A revision's metrics as they stand now. `texts` has each row's figures as printed. */
export function metricStateLines(
  run: SealedRun,
  result: Result,
  rows: readonly (Row & { readonly texts: Fields })[],
  timeZeroUs: number,
): string {
  const { bench, procedure, simulated } = run;
  const state = stateOf(run);
  const { block, ns } = slotOf(run.position, state.standing);
  const trends = new Map<string, Trend>();
  function trendFor(row: Row): Trend | undefined {
    if (run.verdict === 'invalid' || !isTrended(row)) return undefined;
    const key = `${row.metric} ${row.figures.unit}`;
    if (!trends.has(key)) trends.set(key, trendOf(run, result, row));
    return trends.get(key);
  }

  const lines = rows.map((row, index) => {
    const { deviation, agrees, event = '', direction = '', lower_bound = false } = row.figures;
    const [verdict, trend] = [ownVerdict(row, run.verdict), trendFor(row)];
    const unjudged = verdict === 'none' && state.standing === 'current';
    const fields = {
      ...state,
      ...row.texts,
      ...(trend && plotted(row, trend)),
      ...{ deviation, agrees, event, direction, lower_bound },
      outcome: unjudged ? '' : outcomeOf(verdict, state.standing, simulated),
      place: rankOf(row, verdict) * rows.length + index,
    };
    const tags = { bench, procedure, metric: row.metric, block, ...trend?.tags };
    return encodePoint('metric_states', tags, fields, timeZeroUs + row.afterUs, ns);
  });
  return lines.join('');
}
