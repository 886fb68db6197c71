import type { Bench } from '../../core/bench/bench.js';
import { markFlags } from '../../core/run/mark-text.js';
import type { Check, Event, Limits, Plan, Result, Setup, Unmarked } from '../../core/run/result.js';
import { isWholeCheck } from '../../core/run/selection.js';
import {
  DEFAULT_DISPLAY,
  displayUnit,
  formatDeviation,
  formatLimits,
  formatQuantity,
} from '../../core/wording/display.js';
import { textIn } from '../../core/wording/language.js';
import { findTerm, termLabel } from '../../core/wording/terms.js';
import { checkLabel, wholeRecordingText } from '../../core/wording/verdict-text.js';
import { table } from '../output.js';

const label = (name: string) => termLabel(name, 'en');

const section = (title: string, rows: readonly (readonly string[])[], header?: readonly string[]): string[] =>
  rows.length > 0 ? [`${title}\n${table(header ? [header, ...rows] : rows)}`] : [];

const setupValue = (name: string, value: string | number): string =>
  typeof value === 'string' ? value : formatQuantity({ value, unit: findTerm(name)?.unit ?? '' });

const setupRows = (setup: Setup) =>
  Object.entries(setup).map(([name, value]) => [label(name), setupValue(name, value)]);

const unitOf = ({ unit, min, max }: Limits) => displayUnit(unit, max ?? min ?? 0, 'si');
const limitsText = (limits: Limits) => formatLimits(limits.min, limits.max, unitOf(limits), 'en');
const sourceText = ({ source, project_default }: Limits) =>
  `${textIn(source, 'en')}${project_default ? ' (project default)' : ''}`;

const heading = ({ bench, procedure }: Plan | Result) => `${textIn(bench.title, 'en')}: ${procedure}`;

/** The set-up sheet that an operator needs before a test. */
export function planText(plan: Plan, bench: Bench): string {
  // What the operator sets by a gauge is also given in that gauge's unit.
  const rows = Object.entries(plan.setup).map(([name, value]) => {
    const [usual, unit] = [setupValue(name, value), bench.channels.get(name)?.unit];
    const onGauge =
      unit && typeof value === 'number' ? formatQuantity({ value, unit: '' }, DEFAULT_DISPLAY, unit) : usual;
    return [label(name), onGauge === usual ? usual : `${usual} (${onGauge})`];
  });
  const columns = Object.keys(plan.alternatives[0] ?? {});
  const limitRows = (list: readonly Limits[]) =>
    list.map((one) => [label(one.metric), limitsText(one), sourceText(one)]);
  return [
    heading(plan),
    ...section('Set-up', rows),
    ...section(
      'Predictions',
      Object.entries(plan.predictions).map(([metric, quantity]) => [label(metric), formatQuantity(quantity)]),
    ),
    ...section('The test counts only within', limitRows(plan.conditions)),
    ...section('Requirements', limitRows(plan.requirements)),
    ...section(
      'Other set-ups',
      plan.alternatives.map((setup) => columns.map((name) => setupValue(name, setup[name]))),
      columns.map(label),
    ),
  ].join('\n\n');
}

/** Each kind is counted by itself: `Stop 2`. */
const namesOf = (events: readonly Event[]): string[] =>
  events.map(({ kind }, i) => `${label(kind)} ${events.slice(0, i + 1).filter((e) => e.kind === kind).length}`);

/** Names a metric, with its event where there are several. */
const metricNamer = (names: readonly string[]) => (metric: string, event: number | null) =>
  event === null || names.length === 1 ? label(metric) : `${label(metric)} (${names[event].toLowerCase()})`;

const checkName = (check: Check, names: readonly string[]) =>
  check.event === null ? checkLabel(check, 'en') : metricNamer(names)(check.metric, check.event);

const measured = (limits: Limits, value: number | null, uncertainty?: number | null) =>
  value === null
    ? 'not measured'
    : formatQuantity({ value, unit: limits.unit, uncertainty }, DEFAULT_DISPLAY, unitOf(limits));

function eventText(event: Event, name: string): string[] {
  const way = event.direction === 'reverse' ? ' in reverse' : '';
  const when =
    event.start_s === null
      ? ''
      : `${way}, ${event.start_s.toFixed(3)} s to ${event.end_s?.toFixed(3)} s (onset by ${event.onset_rule})`;
  const rows = Object.entries(event.metrics).map(([metric, measured]) => [
    label(metric),
    `${measured.lower_bound ? 'at least ' : ''}${formatQuantity(measured)}`,
  ]);
  return section(`${name}${when}`, rows.length > 0 ? rows : [['nothing could be measured']]);
}

/** What the automatic reading gave, leaving out the events that the marks did not change. */
function unmarkedText({ events, checks, verdict }: Unmarked, marked: readonly Event[]): string {
  const names = namesOf(events);
  const kept = new Set(marked.map((event) => eventText(event, '').join()));
  const parts = [
    ...events.flatMap((event, i) => (kept.has(eventText(event, '').join()) ? [] : eventText(event, names[i]))),
    ...(events.length === 0 ? ['No event'] : []),
    ...section(
      'Requirements',
      checks.map((c) => [checkName(c, names), measured(c, c.value, c.uncertainty), limitsText(c), c.verdict]),
    ),
    `The verdict would be ${verdict}.`,
  ];
  return `Without the marks\n${parts.join('\n').replace(/^/gm, '  ')}`;
}

export function resultText(result: Result): string {
  const { events, marks, unmarked } = result;
  const names = namesOf(events);
  const of = metricNamer(names);

  const statistics = Object.entries(result.summary)
    .filter(([, { n }]) => n > 1)
    .map(([metric, { mean, sd, repeatability, n, unit }]) => {
      const shown = displayUnit(unit, mean, 'si');
      const spread = (value: number | null) =>
        formatQuantity({ value: value ?? 0, unit }, DEFAULT_DISPLAY, { ...shown, offset: 0 });
      return [label(metric), formatQuantity({ value: mean, unit }), spread(sd), spread(repeatability), String(n)];
    });
  const comparisons = result.comparisons.map(
    ({ metric, event, unit, predicted, measured, uncertainty, deviation, agrees }) => {
      const shown = displayUnit(unit, predicted, 'si');
      return [
        of(metric, event),
        measured === null
          ? 'not measured'
          : formatQuantity({ value: measured, unit, uncertainty }, DEFAULT_DISPLAY, shown),
        formatQuantity({ value: predicted, unit }),
        deviation === null ? '' : formatDeviation(deviation, 'en'),
        agrees === null ? '' : agrees ? 'agrees' : 'differs',
      ];
    },
  );

  return [
    `${heading(result)}${result.simulated ? ' (SIMULATED DATA)' : ''}`,
    ...section('Set-up', setupRows(result.setup)),
    ...events.flatMap((event, i) => eventText(event, names[i])),
    ...section('Statistics', statistics, ['', 'mean', 'std. deviation', 'repeatability', 'n']),
    ...section('Against the design', comparisons, ['', 'measured', 'predicted', 'deviation', '']),
    ...section(
      'Test conditions',
      result.conditions.map((c) => [
        of(c.metric, c.event),
        measured(c, c.value),
        limitsText(c),
        c.met ? 'met' : 'NOT MET',
      ]),
    ),
    ...section(
      `Requirements (${result.decision_rule.replace('-', ' ')})`,
      result.checks.map((c) => [
        checkName(c, names),
        measured(c, c.value, c.uncertainty),
        limitsText(c),
        c.verdict.toUpperCase(),
        sourceText(c),
      ]),
    ),
    ...section(
      'Findings',
      result.findings.map(({ code, effect, event, message }) => [
        effect === 'reported' ? code : `${code} (${effect})`,
        event === null || events.length === 1 ? message : `${names[event]}: ${message}`,
      ]),
    ),
    ...section(
      "Engineer's marks",
      markFlags(marks).map((flag) => [flag]),
    ),
    ...(unmarked ? [unmarkedText(unmarked, events)] : []),
    `Verdict: ${result.verdict === 'none' ? 'none (no requirements to judge by)' : result.verdict.toUpperCase()}`,
  ].join('\n\n');
}

/** The requirement with the least room to spare, in one line. */
export function decidingCheck({ checks }: Result): string {
  const room = ({ value, min, max }: Check) =>
    value === null ? 0 : Math.min(value - (min ?? -Infinity), (max ?? Infinity) - value) / Math.abs(max ?? min ?? 1);
  const [check] = checks.toSorted((a, b) => room(a) - room(b));
  if (!check) return '';
  const { metric, value, unit, uncertainty } = check;
  const measured =
    value === null ? 'not measured' : formatQuantity({ value, unit, uncertainty }, DEFAULT_DISPLAY, unitOf(check));
  const where = isWholeCheck(check) ? `, ${wholeRecordingText(check.at_s, 'en')}` : '';
  return `${metric} ${measured}${where} (${limitsText(check)})`;
}
