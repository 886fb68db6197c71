import type { CampaignNote, CampaignRun, Deed, LoggedStop, Progress, StoredPlan } from '../../core/history/campaign.js';
import { hasMarks } from '../../core/run/marks.js';
import type { Plot } from '../../core/run/plot.js';
import type { Check, Metric } from '../../core/run/result.js';
import type { RunDetails } from '../../core/run/run.js';
import { groupBy as groupByText, isWholeCheck } from '../../core/run/selection.js';
import type { Unit } from '../../core/units.js';
import { type DisplayOptions, displayUnit, formatQuantity } from '../../core/wording/display.js';
import { textIn } from '../../core/wording/language.js';
import type { Sheet } from '../layout/sheet.js';
import { COLOUR, SMALL, type TextStyle } from '../layout/style.js';
import type { Cell } from '../layout/table.js';
import { VERDICT_COLOUR } from '../page.js';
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
  return progress.stops.map((stop) => {
    const from = byId.get(stop.run) as ReportedRun;
    return { ...stop, from, metrics: stop.event === null ? {} : from.result.events[stop.event].metrics };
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

/** One unit for values that stand together. */
export const unitOf = ({ display }: Report, siUnit: string, values: readonly (number | null | undefined)[]): Unit =>
  displayUnit(
    siUnit,
    values.reduce<number>((most, value) => Math.max(most, Math.abs(value ?? 0)), 0),
    display.units,
  );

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
export const isOfSnub = ({ from }: Row, { event }: { event: number | null }): boolean =>
  event !== null && from.result.events[event].kind === 'snub';

/** In brackets where it does not count toward the plan. */
export function outcomeCell({ words, progress }: Report, stop: LoggedStop, base = PLAIN) {
  const { standing, verdict } = stop;
  const word = isWithdrawn(stop) ? words[stop.standing] : words.outcome[verdict];
  const counts = standing === 'counted' || standing === 'extra' || (standing === 'unplanned' && !progress.plan);
  const text = counts ? word + (standing === 'extra' ? '\u00a0+' : '') : `(${word})`;
  const grave = !isWithdrawn(stop) && (verdict === 'fail' || verdict === 'inconclusive');
  return { text, style: { ...base, bold: grave, colour: grave ? VERDICT_COLOUR[verdict] : base.colour } };
}

export const minuteOf = (iso: string): string => iso.slice(0, 16).replace('T', ' ');
