import { type DisplayOptions, displayUnit, formatLimits, formatQuantity } from '../core/display.js';
import type { Check, Limits, Result, Verdict } from '../core/result.js';
import { termLabel } from '../core/terms.js';
import type { Unit } from '../core/units.js';
import type { Sheet } from './layout/sheet.js';
import { COLOUR, SMALL } from './layout/style.js';
import type { Cell, Column } from './layout/table.js';
import type { Wording } from './wording/index.js';

/** What every section needs in order to show a Result. */
export interface Page {
  readonly sheet: Sheet;
  readonly result: Result;
  readonly display: DisplayOptions;
  readonly words: Wording;
}

export const VERDICT_COLOUR: Readonly<Record<Verdict, string>> = {
  pass: COLOUR.good,
  fail: COLOUR.bad,
  inconclusive: COLOUR.doubt,
  invalid: COLOUR.ink,
  none: COLOUR.muted,
};

export const ABSENT = '–';

export const small = (text: string): Cell => ({ text, style: SMALL });

/** One unit for all the values of a row, so that they can be compared by eye. */
export const unitFor = ({ display }: Page, siUnit: string, ...values: (number | null)[]): Unit =>
  displayUnit(siUnit, Math.max(...values.map((value) => Math.abs(value ?? 0))), display.units);

export const unitOfLimits = (page: Page, { unit, min, max, value }: Limits & { value: number | null }): Unit =>
  unitFor(page, unit, min, max, value);

export const limitsText = (page: Page, limits: Limits & { value: number | null }): string =>
  formatLimits(limits.min, limits.max, unitOfLimits(page, limits), page.display.language);

/** A measured value with its U. One from a saturated sensor is shown as the lower bound that it is. */
export function measuredText(
  { result, display, words }: Page,
  { metric, event, value, uncertainty, unit }: Pick<Check, 'metric' | 'event' | 'value' | 'uncertainty' | 'unit'>,
  shownIn: Unit,
): string {
  if (value === null) return words.notMeasured;
  const bound = event !== null && result.events[event].metrics[metric]?.lower_bound ? '≥ ' : '';
  return bound + formatQuantity({ value, uncertainty, unit }, display, shownIn);
}

export const metricColumn = ({ words, display }: Page, width: number): Column<{ metric: string }> => ({
  heading: words.column.metric,
  width,
  cell: ({ metric }) => termLabel(metric, display.language),
});

/** Says which event a row is about, where there is more than one. */
export const eventColumn = ({ result, words }: Page): Column<{ event: number | null }>[] =>
  result.events.length > 1
    ? [{ heading: words.column.event, width: 9.5, cell: ({ event }) => (event === null ? ABSENT : `${event + 1}`) }]
    : [];
