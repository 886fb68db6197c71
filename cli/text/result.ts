import { MANY_CYCLES } from '../../core/run/cycles.js';
import { plainMessage } from '../../core/run/findings.js';
import { markFlags } from '../../core/run/mark-text.js';
import type { Check, Event, Result, Unmarked, Verdict } from '../../core/run/result.js';
import {
  alone,
  byPrediction,
  groupBy,
  ordinalsOf,
  type Tally,
  tallyChecks,
  tallyConditions,
  tallyFindings,
  worstComparison,
} from '../../core/run/selection.js';
import { DEFAULT_DISPLAY, formatDeviation } from '../../core/wording/display.js';
import { checkLabel, tallyText } from '../../core/wording/verdict-text.js';
import { VERDICT_WORDING } from '../../core/wording/verdict-wording.js';
import { colouredVerdict } from '../colour.js';
import { section, Words, workingsText } from './words.js';

/** With more events than this, or more findings, the terminal gets a summary. A cycle may be a start and a stop. */
const MOST_LISTED = 2 * MANY_CYCLES;

/** The events of one reading of a run, and how rows name them. */
class Events {
  /** Each kind is counted by itself: `Stop 2`. */
  readonly names: readonly string[];
  readonly many: boolean;

  constructor(
    readonly all: readonly Event[],
    private readonly words: Words,
  ) {
    this.names = ordinalsOf(all).map((number, i) => `${words.label(all[i].kind)} ${number}`);
    this.many = all.length > MOST_LISTED;
  }

  /** A metric, with its event where there are several. */
  metric({ metric, event, direction }: Pick<Check, 'metric' | 'event' | 'direction'>): string {
    const label = this.words.label(metric, direction);
    return event === null || this.all.length === 1 ? label : `${label} (${this.names[event].toLowerCase()})`;
  }

  check(check: Check): string[] {
    const { words } = this;
    const name = check.event === null ? checkLabel(check, 'en', ' ', words.display.terms) : this.metric(check);
    return [name, words.measured(check), words.limits(check)];
  }

  checks(checks: readonly Check[]): Tally<Check>[] {
    return this.many ? tallyChecks(checks) : checks.map(alone);
  }
}

const countText = ({ count, total }: Tally<unknown>) => (total > 1 ? ` in ${count} of ${total}` : '');

function eventText(event: Event, name: string, words: Words, bothWays = false): string[] {
  const way = event.direction === 'reverse' ? ' in reverse' : event.direction && bothWays ? ' forward' : '';
  const when =
    event.start_s === null
      ? ''
      : `${way}, ${event.start_s.toFixed(3)} s to ${event.end_s?.toFixed(3)} s (onset by ${event.onset_rule})`;
  const rows = Object.entries(event.metrics).map(([metric, measured]) => [
    words.label(metric),
    `${measured.lower_bound ? 'at least ' : ''}${words.amount(metric, measured)}`,
  ]);
  const none = event.onset_rule === 'window' ? 'no metric' : 'nothing could be measured';
  return section(`${name}${when}`, rows.length > 0 ? rows : [[none]]);
}

function eventsText({ cycles }: Result, { all, names, many }: Events, words: Words): string[] {
  const bothWays = all.some(({ direction }) => direction === 'reverse');
  if (!many) return all.flatMap((event, i) => eventText(event, names[i], words, bothWays));
  const kinds = groupBy(all, ({ kind, direction }) => `${kind} ${direction}`).map((alike) => [
    words.label(alike[0].kind, bothWays ? alike[0].direction : undefined),
    String(alike.length),
  ]);
  return section('Events (a summary: each row below names its worst; --json and the certificate have them all)', [
    ...(cycles ? [['Cycles', String(cycles)]] : []),
    ...kinds,
  ]);
}

/** What the automatic reading gave, leaving out the events that the marks did not change. */
function unmarkedText(unmarked: Unmarked, marked: readonly Event[], words: Words): string {
  const events = new Events(unmarked.events, words);
  const kept = new Set(marked.map((event) => eventText(event, '', words).join()));
  const changed = events.all.flatMap((event, i) =>
    kept.has(eventText(event, '', words).join()) ? [] : eventText(event, events.names[i], words),
  );
  const parts = [
    ...(changed.length > MOST_LISTED ? [`${changed.length} events differ`] : changed),
    ...(events.all.length === 0 ? ['No event'] : []),
    ...section(
      'Requirements',
      events.checks(unmarked.checks).map((one) => [...events.check(one.item), one.item.verdict + countText(one)]),
    ),
    `The verdict would be ${unmarked.verdict}.`,
  ];
  return `Without the marks\n${parts.join('\n').replace(/^/gm, '  ')}`;
}

const statisticsRows = ({ summary }: Result, words: Words): string[][] =>
  Object.entries(summary)
    .filter(([, { n }]) => n > 1)
    .map(([metric, { mean, sd, repeatability, n, unit, direction }]) => {
      const difference = { ...words.unit(metric, { value: mean, unit }), offset: 0 };
      const spreads = [sd, repeatability].map((value) => words.amount(metric, { value: value ?? 0, unit }, difference));
      return [words.label(metric, direction), words.amount(metric, { value: mean, unit }), ...spreads, String(n)];
    });

const comparisonRows = ({ comparisons }: Result, events: Events, words: Words): string[][] =>
  (events.many ? byPrediction(comparisons).map(worstComparison) : comparisons).map((one) => {
    const { metric, unit, predicted, measured, uncertainty, deviation, agrees } = one;
    const shown = words.unit(metric, { value: predicted, unit });
    return [
      events.metric(one),
      measured === null ? 'not measured' : words.amount(metric, { value: measured, unit, uncertainty }, shown),
      words.amount(metric, { value: predicted, unit }),
      deviation === null ? '' : formatDeviation(deviation, 'en'),
      agrees === null ? '' : agrees ? 'agrees' : 'differs',
    ];
  });

const findingRows = ({ findings }: Result, events: Events, words: Words): string[][] =>
  (events.many || findings.length > MOST_LISTED ? tallyFindings(findings) : findings.map(alone)).map(
    ({ item, count }) => {
      const { code, effect, event } = item;
      const message =
        plainMessage(item, words.display) + (count > 1 ? ` ${VERDICT_WORDING.en.tally.alike(count)}` : '');
      return [
        effect === 'reported' ? code : `${code} (${effect})`,
        event === null || events.all.length === 1 ? message : `${events.names[event]}: ${message}`,
      ];
    },
  );

/** `withdrawn`: the run is void or superseded. */
export function resultText(result: Result, display = DEFAULT_DISPLAY, withdrawn = false): string {
  const standing = { simulated: result.simulated, withdrawn };
  // A requirement that is met is no good news in a run that did not pass.
  const shown = (verdict: Verdict) =>
    colouredVerdict(verdict, result.verdict === 'pass' ? standing : { withdrawn }, verdict.toUpperCase());
  const { marks, unmarked, conditions, checks, workings = [] } = result;
  const words = new Words(result, display);
  const events = new Events(result.events, words);
  return [
    `${words.heading}${result.simulated ? ' (SIMULATED DATA)' : ''}`,
    ...section(
      'Set-up',
      Object.entries(result.setup).map(([name, value]) => [words.label(name), words.setting(name, value)]),
    ),
    ...eventsText(result, events, words),
    ...section('Statistics', statisticsRows(result, words), ['', 'mean', 'std. deviation', 'repeatability', 'n']),
    ...section('Against the design', comparisonRows(result, events, words), [
      '',
      'measured',
      'predicted',
      'deviation',
      '',
    ]),
    ...workingsText(
      workings.filter(({ value }) => value),
      words,
    ),
    ...section(
      'Test conditions',
      (events.many ? tallyConditions(conditions) : conditions.map(alone)).map((one) => [
        events.metric(one.item),
        words.measured(one.item),
        words.limits(one.item),
        (one.item.met ? 'met' : 'NOT MET') + countText(one),
      ]),
    ),
    ...section(
      `Requirements (${result.decision_rule.replace('-', ' ')})`,
      events
        .checks(checks)
        .map((one) => [...events.check(one.item), shown(one.item.verdict) + countText(one), words.source(one.item)]),
    ),
    ...(events.many && checks.length > 0 ? [tallyText({ result, display: words.display })] : []),
    ...section('Findings', findingRows(result, events, words)),
    ...section(
      "Engineer's marks",
      markFlags(marks).map((flag) => [flag]),
    ),
    ...(unmarked ? [unmarkedText(unmarked, result.events, words)] : []),
    `Verdict: ${result.verdict === 'none' ? 'none (no requirements to judge by)' : shown(result.verdict)}`,
  ].join('\n\n');
}
