import type { Result, Verdict } from '../core/run/result.js';
import { type DisplayOptions, formatNumber } from '../core/wording/display.js';
import { termLabel } from '../core/wording/terms.js';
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

export const seconds = ({ display }: Pick<Page, 'display'>, time: number): string =>
  `${formatNumber(time, 3, display.language)} s`;

export const small = (text: string): Cell => ({ text, style: SMALL });

export { limitsText, measuredText, unitFor, unitOfLimits } from '../core/wording/verdict-text.js';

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
