import { isEndurance } from '../core/run/cycles.js';
import type { Direction, Result, Verdict } from '../core/run/result.js';
import { ordinalsOf } from '../core/run/selection.js';
import { type DisplayOptions, formatNumber } from '../core/wording/display.js';
import { directed, labelIn } from '../core/wording/terms.js';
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
  /** How many figures, or tables of measured values, a section has room for. */
  readonly figures: number;
  /** Counts the figures through the document. */
  nextFigure(): number;
}

/** Says how many of a section's figures or tables there was no room for. */
export function noteLeftOut({ sheet, figures }: Page, total: number, text: (count: number) => string): void {
  if (total > figures) sheet.paragraph(text(total - figures), SMALL);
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

export { limitsText, measuredText, unitOf, unitOfLimits } from '../core/wording/verdict-text.js';

export const metricColumn = (
  { words, display }: Page,
  width: number,
): Column<{ metric: string; direction?: Direction }> => ({
  heading: words.column.metric,
  width,
  cell: ({ metric, direction }) => labelIn(directed(metric, direction), display),
});

/** Says which event a row is about, where there is more than one, and which cycle where that has another number. */
export function eventColumn({ result, words }: Page): Column<{ event: number | null }>[] {
  const { events, cycles } = result;
  if (events.length <= 1) return [];
  const column = (heading: string, numberOf: (event: number) => number): Column<{ event: number | null }> => ({
    heading,
    width: events.length > 9999 ? 11 : 9.5,
    cell: ({ event }) => (event === null ? ABSENT : `${numberOf(event)}`),
  });
  const ordinals = isEndurance(result) && cycles !== events.length && ordinalsOf(events);
  return [
    column(words.column.event, (event) => event + 1),
    ...(ordinals ? [column(words.column.cycle, (event) => ordinals[event])] : []),
  ];
}

/** The rows of the provenance table that say where a result came from. */
export const provenanceOf = ({ result, words }: Page): [string, string][] => [
  [words.field.bench, result.bench.name],
  [words.field.input, result.simulated ? words.simulatedInput : words.input[result.input]],
  [words.field.method, result.method],
];
