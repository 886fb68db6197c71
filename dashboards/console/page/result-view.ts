import { findingCodeLabel, findingMessage } from '../../../core/run/findings.js';
import { markFlags } from '../../../core/run/mark-text.js';
import type { Result, Setup } from '../../../core/run/result.js';
import { byRequirement, checksShown, FEW_EVENTS } from '../../../core/run/selection.js';
import { displayUnit, formatDeviation, formatQuantity } from '../../../core/wording/display.js';
import { textIn } from '../../../core/wording/language.js';
import { findTerm, valueLabel } from '../../../core/wording/terms.js';
import {
  checkLabel,
  limitsText,
  measuredText,
  unitFor,
  unitOfLimits,
  verdictReasons,
} from '../../../core/wording/verdict-text.js';
import { VERDICT_WORDING } from '../../../core/wording/verdict-wording.js';
import { type Child, h } from './dom.js';
import { display, label } from './preferences.js';
import { resultWords as words } from './result-wording.js';
import { card, facts, simulatedBadge, table, verdictBadge, verdictWord } from './widgets.js';

export const setupValue = (name: string, value: Setup[string]): string =>
  typeof value === 'string'
    ? valueLabel(name, value, display().language)
    : formatQuantity({ value, unit: findTerm(name)?.unit ?? '' }, display());

/** The verdict and why, in the certificate's words. One that no longer stands loses its colour. */
export function verdictPanel(result: Result, { withdrawn = false } = {}): HTMLElement {
  const { verdictLabel, meaning } = VERDICT_WORDING[display().language];
  const reasons = verdictReasons({ result, display: display() }, (text) => text.replaceAll(' ', '\u00a0')).map(
    (reason) => h('li', null, reason),
  );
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

function eventsView(result: Result): Child {
  const lists = result.events.map(({ kind, direction, metrics }, event) => {
    const rows = Object.entries(metrics).map(([metric, measured]) => {
      const unit = displayUnit(measured.unit, measured.value, display().units);
      return [
        label(metric),
        measuredText({ result, display: display() }, { ...measured, metric, event }, unit),
      ] as const;
    });
    const name = `${words().event} ${event + 1}: ${label(kind)}${direction === 'reverse' ? `, ${words().inReverse}` : ''}`;
    return h('details', { open: result.events.length <= FEW_EVENTS }, h('summary', null, name), facts(rows));
  });
  return card(words().measuredValues, lists.length > 0 ? lists : h('p', null, words().noEvents));
}

function marksView({ marks, unmarked }: Result): Child {
  const flags = markFlags(marks).map((flag) => h('li', null, h('code', null, flag)));
  const otherwise = unmarked && facts([[words().withoutMarks, verdictWord(unmarked.verdict)]]);
  return flags.length > 0 && card(label('marks'), h('ul', null, flags), otherwise);
}

/** All that stands behind the verdict. */
export function resultTables(result: Result): HTMLElement {
  const [say, shown] = [words(), { result, display: display() }];
  const named = ({ metric, event }: { metric: string; event: number | null }) =>
    label(metric) + (event === null || result.events.length === 1 ? '' : ` (${say.event.toLowerCase()} ${event + 1})`);
  const section = (title: string, headings: string[], rows: Child[][], note?: string | false) =>
    rows.length > 0 && card(title, table(headings, rows), note && h('p', { class: 'muted' }, note));

  const invalid = result.verdict === 'invalid';
  const checks = byRequirement(result.checks)
    .flatMap(checksShown)
    .map((check) => [
      check.event === null ? checkLabel(check, display().language) : named(check),
      measuredText(shown, check, unitOfLimits(shown, check)),
      limitsText(shown, check),
      invalid ? verdictWord(check.verdict) : verdictBadge(check.verdict),
      h('small', null, textIn(check.source, display().language), check.project_default && ` (${say.projectDefault})`),
    ]);
  const conditions = result.conditions.map((one) => [
    named(one),
    one.value === null
      ? '–'
      : formatQuantity({ value: one.value, unit: one.unit }, display(), unitOfLimits(shown, one)),
    limitsText(shown, one),
    one.met ? say.met : h('span', { class: 'badge fail' }, say.notMet),
  ]);
  const comparisons = result.comparisons.map((one) => {
    const unit = unitFor(shown, one.unit, one.predicted, one.measured);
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
    section(say.comparisons, [say.metric, say.measured, say.predicted, say.deviation, say.agreement], comparisons),
    eventsView(result),
    setup.length > 0 && card(say.setup, facts(setup)),
  );
}
