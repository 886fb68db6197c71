// What a certificate attaches so that nothing is lost where its pages give a summary.
import { type Cell, lineOf } from '../core/csv.js';
import { findingMessage } from '../core/run/findings.js';
import type { Result } from '../core/run/result.js';
import { groupBy, ordinalsOf, outcomesOf } from '../core/run/selection.js';
import { fromSi, type Unit } from '../core/units.js';
import { type DisplayOptions, unitIn } from '../core/wording/display.js';
import type { Attachment } from './document.js';

export const ANNEXES = {
  events: 'certificate-events.csv',
  findings: 'certificate-findings.csv',
  text: 'certificate-text.txt',
};

/** More figures than any sensor gives, and fewer than converting a unit disturbs. */
const rounded = (value: number) => Number(value.toPrecision(10));

/** A row for each event. Each metric has its value, its U and, if it is judged, its outcome. */
function eventLines({ events, checks }: Result, display: DisplayOptions): string[] {
  const units = new Map<string, Unit>();
  const bounded = new Set<string>();
  for (const { metrics } of events) {
    for (const [name, { unit, value, lower_bound }] of Object.entries(metrics)) {
      if (!units.has(name)) units.set(name, unitIn(name, unit, value, display));
      if (lower_bound) bounded.add(name);
    }
  }
  const judged = new Map(groupBy(checks, ({ metric }) => metric).map((all) => [all[0].metric, outcomesOf(all)]));
  const [ordinals, outcomes] = [ordinalsOf(events), outcomesOf(checks)];
  const columns = [...units].flatMap(([name, unit]): [string, (event: number) => Cell][] => {
    const symbol = unit.symbol && ` [${unit.symbol}]`;
    const of = (event: number) =>
      Object.hasOwn(events[event].metrics, name) ? events[event].metrics[name] : undefined;
    const amount = (si: number | null | undefined, shownIn: Unit) =>
      typeof si === 'number' ? rounded(fromSi(si, shownIn)) : null;
    const difference = { ...unit, offset: 0 };
    const own: [string, (event: number) => Cell][] = [
      [name + symbol, (event) => amount(of(event)?.value, unit)],
      [`${name} U${symbol}`, (event) => amount(of(event)?.uncertainty, difference)],
    ];
    if (bounded.has(name)) own.push([`${name} lower_bound`, (event) => of(event)?.lower_bound]);
    if (judged.has(name)) own.push([`${name} outcome`, (event) => judged.get(name)?.get(event)]);
    return own;
  });
  return [
    lineOf([
      'event',
      'kind',
      'number',
      'direction',
      'start [s]',
      'end [s]',
      'outcome',
      ...columns.map(([name]) => name),
    ]),
    ...events.map(({ kind, direction, start_s, end_s }, i) =>
      lineOf([
        i + 1,
        kind,
        ordinals[i],
        direction,
        start_s,
        end_s,
        outcomes.get(i),
        ...columns.map(([, cell]) => cell(i)),
      ]),
    ),
  ];
}

const findingLines = ({ findings }: Result, display: DisplayOptions): string[] => [
  lineOf(['event', 'code', 'channel', 'effect', 'finding']),
  ...findings.map((one) =>
    lineOf([
      one.event === null ? null : one.event + 1,
      one.code,
      one.channel,
      one.effect,
      findingMessage(one, display),
    ]),
  ),
];

/** The mark at the start tells a spreadsheet that it is UTF-8. */
const file = (name: string, mediaType: string, lines: readonly string[]): Attachment => ({
  name,
  mediaType,
  content: Buffer.from(`\ufeff${lines.join('')}`),
});

export const tableAnnexes = (result: Result, display: DisplayOptions): Attachment[] => [
  file(ANNEXES.events, 'text/csv', eventLines(result, display)),
  file(ANNEXES.findings, 'text/csv', findingLines(result, display)),
];

export const textAnnex = (texts: Iterable<string>): Attachment =>
  file(
    ANNEXES.text,
    'text/plain',
    [...texts].map((text) => `${text}\n\n`),
  );
