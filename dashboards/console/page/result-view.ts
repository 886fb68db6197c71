import { findingCodeLabel, findingMessage } from '../../../core/run/findings.js';
import { markFlags } from '../../../core/run/mark-text.js';
import type { Check, Comparison, Direction, Limits, Result, Setup } from '../../../core/run/result.js';
import {
  byPrediction,
  byRequirement,
  checksShown,
  FEW_EVENTS,
  isWholeCheck,
  worstCheck,
} from '../../../core/run/selection.js';
import { formatDeviation, formatLimits, formatQuantity, withTerms } from '../../../core/wording/display.js';
import { textIn } from '../../../core/wording/language.js';
import { directed, findTerm, valueLabel } from '../../../core/wording/terms.js';
import { measuredText, verdictReasons, wholeRecordingText } from '../../../core/wording/verdict-text.js';
import { VERDICT_WORDING } from '../../../core/wording/verdict-wording.js';
import { type Child, h } from './dom.js';
import { display, label, unitOf } from './preferences.js';
import { resultWords as words } from './result-wording.js';
import { card, facts, simulatedBadge, table, verdictBadge, verdictWord } from './widgets.js';

export const setupValue = (name: string, value: Setup[string]): string =>
  typeof value === 'string'
    ? valueLabel(name, value, display().language)
    : formatQuantity({ value, unit: findTerm(name)?.unit ?? '' }, display());

/** The verdict and why, in the certificate's words. One that no longer stands loses its colour. */
export function verdictPanel(result: Result, { withdrawn = false } = {}): HTMLElement {
  const { verdictLabel, meaning } = VERDICT_WORDING[display().language];
  const reasons = verdictReasons({ result, display: withTerms({ ...display(), terms: undefined }, result) }, (text) =>
    text.replaceAll(' ', '\u00a0'),
  ).map((reason) => h('li', null, reason));
  return h(
    'section',
    { class: `verdict ${withdrawn ? 'withdrawn' : result.verdict}`, 'aria-label': verdictLabel },
    h('p', { class: 'verdict-word' }, verdictWord(result.verdict)),
    h(
      'div',
      null,
      h('p', { class: 'verdict-meaning' }, meaning[result.verdict], ' ', result.simulated && simulatedBadge()),
      reasons.length > 0 && h('ul', null, reasons),
    ),
  );
}

/** A table or a list has no more rows than this for one thing, until the reader asks. */
const MANY = 20;
const MORE_AT_ONCE = 200;

const unitFor = (metric: string, unit: string, ...values: (number | null)[]) =>
  unitOf(metric, unit, Math.max(...values.map((value) => Math.abs(value ?? 0))));

/** The worst is always among them. */
function fewChecks(all: readonly Check[]): readonly Check[] {
  const checks = checksShown(all);
  if (checks.length <= MANY) return checks;
  const failedFirst = checks.toSorted((a, b) => Number(b.verdict === 'fail') - Number(a.verdict === 'fail'));
  return [...new Set([worstCheck(checks), ...failedFirst])].slice(0, MANY);
}

/** Of many, the first, the furthest from the prediction and the last. */
function fewComparisons(all: readonly Comparison[]): readonly Comparison[] {
  if (all.length <= MANY) return all;
  const furthest = all.reduce((a, b) => (Math.abs(b.deviation ?? 0) > Math.abs(a.deviation ?? 0) ? b : a));
  return [...new Set([all[0], furthest, all[all.length - 1]])];
}

function summaryView({ summary, cycles }: Result): Child {
  const say = words();
  const rows = Object.entries(summary).flatMap(([name, { n, mean, sd, unit, direction }]) => {
    const shownIn = unitOf(name, unit, mean);
    const spread =
      sd === null
        ? '–'
        : formatQuantity({ value: Number(sd.toPrecision(2)), unit }, display(), { ...shownIn, offset: 0 });
    return n > 1
      ? [[label(directed(name, direction)), n, formatQuantity({ value: mean, unit }, display(), shownIn), spread]]
      : [];
  });
  const counted = cycles !== undefined && h('p', null, `${say.cycles}: ${cycles}`);
  return rows.length > 0 && card(say.statistics, counted, table([say.metric, 'n', say.mean, say.sd], rows));
}

function eventsView(result: Result): Child {
  const { events } = result;
  const bothWays = events.some(({ direction }) => direction === 'reverse');
  const listOf = (event: number) => {
    const { kind, direction, metrics } = events[event];
    const rows = Object.entries(metrics).map(([metric, measured]) => {
      const unit = unitOf(metric, measured.unit, measured.value);
      return [
        label(metric),
        measuredText({ result, display: display() }, { ...measured, metric, event }, unit),
      ] as const;
    });
    const name = `${words().event} ${event + 1}: ${label(kind)}${bothWays && direction ? `, ${words().going[direction]}` : ''}`;
    return h('details', { open: result.events.length <= FEW_EVENTS }, h('summary', null, name), facts(rows));
  };
  const [lists, more] = [h('div'), h('button', { type: 'button', onclick: () => list(MORE_AT_ONCE) })];
  function list(count: number): void {
    const first = lists.childElementCount;
    lists.append(...events.slice(first, first + count).map((_, i) => listOf(first + i)));
    more.textContent = words().moreEvents(events.length - lists.childElementCount);
    if (lists.childElementCount === events.length) more.remove();
  }
  const view = card(words().measuredValues, events.length > 0 ? [lists, more] : h('p', null, words().noEvents));
  list(MANY);
  return view;
}

function marksView({ marks, unmarked }: Result): Child {
  const flags = markFlags(marks).map((flag) => h('li', null, h('code', null, flag)));
  const otherwise = unmarked && facts([[words().withoutMarks, verdictWord(unmarked.verdict)]]);
  return flags.length > 0 && card(label('marks'), h('ul', null, flags), otherwise);
}

/** All that stands behind the verdict. */
export function resultTables(result: Result): HTMLElement {
  const [say, shown] = [words(), { result, display: display() }];
  const unitOfLimits = ({ metric, unit, min, max, value }: Limits & { value: number | null }) =>
    unitFor(metric, unit, min, max, value);
  const limitsText = (one: Limits & { value: number | null }) =>
    formatLimits(one.min, one.max, unitOfLimits(one), display().language);
  const named = ({ metric, event, direction }: { metric: string; event: number | null; direction?: Direction }) =>
    label(directed(metric, direction)) +
    (event === null || result.events.length === 1 ? '' : ` (${say.event.toLowerCase()} ${event + 1})`);
  const section = (title: string, headings: string[], rows: Child[][], note?: string | false) =>
    rows.length > 0 && card(title, table(headings, rows), note && h('p', { class: 'muted' }, note));

  const invalid = result.verdict === 'invalid';
  const checks = byRequirement(result.checks)
    .flatMap(fewChecks)
    .map((check) => [
      named(check) + (isWholeCheck(check) ? ` (${wholeRecordingText(check.at_s, display().language)})` : ''),
      measuredText(shown, check, unitOfLimits(check)),
      limitsText(check),
      invalid ? verdictWord(check.verdict) : verdictBadge(check.verdict),
      h('small', null, textIn(check.source, display().language), check.project_default && ` (${say.projectDefault})`),
    ]);
  const conditions = result.conditions.map((one) => [
    named(one),
    one.value === null ? '–' : formatQuantity({ value: one.value, unit: one.unit }, display(), unitOfLimits(one)),
    limitsText(one),
    one.met ? say.met : h('span', { class: 'badge fail' }, say.notMet),
  ]);
  const comparisons = byPrediction(result.comparisons)
    .flatMap(fewComparisons)
    .map((one) => {
      const unit = unitFor(one.metric, one.unit, one.predicted, one.measured);
      return [
        named(one),
        measuredText(shown, { ...one, value: one.measured }, unit),
        formatQuantity({ value: one.predicted, unit: one.unit }, display(), unit),
        one.deviation === null ? '–' : formatDeviation(one.deviation, display().language),
        one.agrees === null ? '–' : one.agrees ? say.agrees : h('strong', null, say.differs),
      ];
    });
  const findings = result.findings.map((finding) => [
    findingCodeLabel(finding.code, display().language),
    findingMessage(finding, display()),
    say.effects[finding.effect],
  ]);
  const setup = Object.entries(result.setup).map(([name, value]) => [label(name), setupValue(name, value)] as const);

  return h(
    'div',
    { class: 'stack' },
    section(
      say.requirements,
      [say.metric, say.measured, say.limit, say.outcome, say.source],
      checks,
      invalid ? say.invalidRun : checks.length < result.checks.length && say.fewerChecks,
    ),
    section(say.findings, [say.code, say.finding, say.effect], findings),
    marksView(result),
    section(say.conditions, [say.metric, say.actual, say.limit, say.outcome], conditions),
    section(
      say.comparisons,
      [say.metric, say.measured, say.predicted, say.deviation, say.agreement],
      comparisons,
      comparisons.length < result.comparisons.length && say.fewerComparisons,
    ),
    summaryView(result),
    eventsView(result),
    setup.length > 0 && card(say.setup, facts(setup)),
  );
}
