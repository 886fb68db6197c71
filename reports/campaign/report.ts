import type { CampaignNote, CampaignRun, Deed, LoggedStop, Progress, StoredPlan } from '../../core/history/campaign.js';
import { hasMarks } from '../../core/run/marks.js';
import type { Plot } from '../../core/run/plot.js';
import type { Check, Metric } from '../../core/run/result.js';
import type { RunDetails } from '../../core/run/run.js';
import { groupBy as groupByText, isWholeCheck } from '../../core/run/selection.js';
import type { Unit } from '../../core/units.js';
import { type DisplayOptions, formatQuantity, unitIn } from '../../core/wording/display.js';
import { textIn } from '../../core/wording/language.js';
import { metricUnit } from '../../core/wording/terms.js';
import type { Sheet } from '../layout/sheet.js';
import { COLOUR, SMALL, type TextStyle } from '../layout/style.js';
import type { Cell } from '../layout/table.js';
import { VERDICT_COLOUR } from '../page.js';
import { seriesAmong, valuesOf } from './values.js';
import type { CampaignWording } from './wording/index.js';

export interface ReportedRun extends CampaignRun {
  readonly details: Partial<RunDetails>;
  /** Reads the samples, so it is called only for the stops whose traces are drawn. */
  plots(): readonly Plot[];
}

export interface CampaignContent {
  readonly progress: Progress;
  readonly stored: StoredPlan | null;
  readonly notes: readonly CampaignNote[];
  readonly runs: readonly ReportedRun[];
}

/** A row of the log, with its run and what was measured. */
export interface Row extends LoggedStop {
  readonly from: ReportedRun;
  readonly metrics: Readonly<Partial<Record<string, Metric>>>;
  /** The keys of `metrics` that are not a stop's standard ones. */
  readonly series: readonly string[];
  /** The key in `metrics` that a check or a condition is on. */
  seriesOf(held: Pick<Check, 'metric' | 'event'>): string;
}

/** What every section of the report needs. */
export interface Report extends CampaignContent {
  readonly sheet: Sheet;
  readonly display: DisplayOptions;
  readonly words: CampaignWording;
  readonly rows: readonly Row[];
}

export function rowsOf({ progress, runs }: CampaignContent): Row[] {
  const byId = new Map(runs.map((run) => [run.id, run]));
  const runOf = ({ run }: LoggedStop) => byId.get(run) as ReportedRun;
  const seriesOf = seriesAmong(progress.stops.map((stop) => [stop, runOf(stop).result]));
  return progress.stops.map((stop) => {
    const from = runOf(stop);
    const { events } = from.result;
    const values = valuesOf(stop, from.result, seriesOf);
    return {
      ...stop,
      from,
      metrics: { ...(stop.event !== null && events[stop.event].metrics), ...values },
      series: Object.keys(values),
      seriesOf({ metric, event }) {
        const key = event === null ? metric : seriesOf(events[event], metric);
        return Object.hasOwn(values, key) ? key : metric;
      },
    };
  });
}

export const isValid = ({ standing }: LoggedStop): boolean => !['invalid', 'voided', 'moved'].includes(standing);

export const isWithdrawn = (stop: LoggedStop): stop is LoggedStop & { standing: 'voided' | 'moved' } =>
  stop.standing === 'voided' || stop.standing === 'moved';

export const deedText = ({ words }: Report, { by, at, reason }: Deed): string =>
  words.deed(by, at.slice(0, 10), reason.replace(/\.$/, ''));

/** Any mark on its run counts: one on another event can move this stop, or take a stop out of the log. */
export const isMarked = ({ from }: Row): boolean => hasMarks(from.result.marks);

export const PLAIN: TextStyle = { ...SMALL, colour: COLOUR.ink };
export const small = (text: string): Cell => ({ text, style: PLAIN });

export const distinct = <T>(items: readonly (T | undefined)[]): T[] =>
  [...new Set(items)].filter((item) => item !== undefined);

/** In the order in which each key first appears. */
export const groupBy = <T>(items: readonly T[], keyOf: (item: T) => unknown): T[][] =>
  groupByText(items, (item) => JSON.stringify(keyOf(item)));

const MOST_RANGES = 8;

/** `1–4, 7, 9–12`. */
export function stopList({ words }: Report, stops: readonly LoggedStop[]): string {
  const ranges: number[][] = [];
  for (const { number } of stops) {
    const last = ranges.at(-1);
    if (last?.at(-1) === number - 1) last.push(number);
    else ranges.push([number]);
  }
  const shown = ranges.slice(0, MOST_RANGES).map((range) => distinct([range[0], range.at(-1)]).join('–'));
  const left = ranges.slice(MOST_RANGES).flat().length;
  return shown.join(', ') + (left > 0 ? ` ${words.more(left)}` : '');
}

export function blockName({ progress: { plan }, words, display }: Report, block: number | null): string {
  return plan && block !== null ? `${block + 1}. ${textIn(plan.blocks[block].name, display.language)}` : words.noBlock;
}

/** One unit for values that stand together: the bench file's, if they are of a metric that it names. */
export const unitOf = (
  { display }: Report,
  siUnit: string,
  values: readonly (number | null | undefined)[],
  name = '',
): Unit =>
  unitIn(
    name,
    siUnit,
    values.reduce<number>((most, value) => Math.max(most, Math.abs(value ?? 0)), 0),
    display,
  );

/** The SI unit that the rows have a metric in. */
export const siUnitOf = ({ rows }: Report, name: string): string =>
  rows.find(({ metrics }) => metrics[name])?.metrics[name]?.unit ?? metricUnit(name);

/** Without a limit, no more than this many are logged and plotted. The attached results hold them all. */
const MOST_UNLIMITED = 4;

/** Of the rows' series, all that have a limit; then, while they are few, those that are defined or predicted; else the first. */
export function tellingSeries(rows: readonly Row[]): string[] {
  const all = distinct(rows.flatMap(({ series }) => series));
  const limited = distinct(rows.flatMap((row) => row.checks.map(row.seriesOf))).filter((key) => all.includes(key));
  const named = distinct(
    rows.flatMap(({ from: { result } }) => [
      ...(result.workings ?? []).flatMap(({ of, name }) => (of === 'metric' ? name : [])),
      ...result.comparisons.map(({ metric }) => metric),
    ]),
  ).flatMap((name) => all.filter((key) => key.split('.').at(-1) === name));
  const chosen = distinct([...limited, ...named]);
  return (chosen.length > 0 ? chosen : all).slice(0, Math.max(limited.length, MOST_UNLIMITED));
}

export function measured(
  { words, display }: Report,
  metric: Pick<Metric, 'value' | 'unit' | 'uncertainty' | 'lower_bound'> | undefined,
  unit: Unit,
): string {
  if (!metric) return words.notMeasured;
  return (metric.lower_bound ? '≥ ' : '') + formatQuantity(metric, display, unit);
}

/** The value that a check held: its stop's, a snub's, or the highest of the whole recording. */
export function checkedValue(report: Report, { from }: Row, check: Check, unit: Unit): string {
  if (isWholeCheck(check)) return measured(report, check, unit);
  return measured(
    report,
    check.event === null ? undefined : from.result.events[check.event].metrics[check.metric],
    unit,
  );
}

/** A row's checks also hold those of its run's snubs. */
export const isOfSnub = ({ from, whole }: Row, { event }: { event: number | null }): boolean =>
  !whole && event !== null && from.result.events[event].kind === 'snub';

/** And those of the bench file's own windows. */
export const isOfWindow = ({ from }: Row, { event }: { event: number | null }): boolean =>
  event !== null && from.result.events[event].onset_rule === 'window';

/** In brackets where it does not count toward the plan. */
export function outcomeCell({ words, progress }: Report, stop: LoggedStop, base = PLAIN) {
  const { standing, verdict } = stop;
  // Moving a failure away does not take it out of sight.
  const failure = standing === 'moved' && verdict === 'fail' ? `: ${words.outcome.fail}` : '';
  const word = isWithdrawn(stop) ? words[stop.standing] + failure : words.outcome[verdict];
  const counts = standing === 'counted' || standing === 'extra' || (standing === 'unplanned' && !progress.plan);
  const text = counts ? word + (standing === 'extra' ? '\u00a0+' : '') : `(${word})`;
  const grave = failure !== '' || (!isWithdrawn(stop) && (verdict === 'fail' || verdict === 'inconclusive'));
  return { text, style: { ...base, bold: grave, colour: grave ? VERDICT_COLOUR[verdict] : base.colour } };
}

export const minuteOf = (iso: string): string => iso.slice(0, 16).replace('T', ' ');
