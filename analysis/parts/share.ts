// What one part of a long test may say. It judges its own events, and leaves counts and drift to the whole.
import { isPlateau, type MetricSpec, WHOLE_RUN } from '../../core/bench/own.js';
import { inputsOf, isStatistic } from '../../core/formula/expression.js';
import { owns, type Part } from '../../core/parts/part.js';
import { type Finding, finding } from '../../core/run/findings.js';
import type { Check, PartShare, Result } from '../../core/run/result.js';
import type { FoundEvent } from '../events/event.js';
import type { Test } from '../plan.js';
import { lastOf, lengthOf, type Span } from '../signal/series.js';
import type { Survey } from '../survey.js';
import { amended } from '../verdicts/judge.js';

/** The recording has more events than one run may hold. None has been measured. */
export class TooManyEvents extends Error {}

/** A plateau that lasts into this share of a part's end may go on beyond it. */
const PLATEAU_END = 0.005;
/** As anywhere, a channel that is silent for this many of its periods has a gap. */
const GAP_PERIODS = 6;

/** Only the whole can tell that something never came. */
const OF_ABSENCE: readonly Finding['reason'][] = ['no-event', 'no-window'];
const OF_THE_WHOLE: readonly Finding['reason'][] = ['window-count', 'drifts-over-cycles', 'steps-over-cycles'];

const seconds = (value: number) => ({ value, unit: 's' });

/** The highest value of a test is the highest of its parts. Nothing else of the whole recording can be pieced together. */
function needsWholeRun({ spec, requirements }: Test, name: string, { window, formula }: MetricSpec): boolean {
  if (window !== WHOLE_RUN || !formula) return false;
  const { expression } = formula;
  if (!isStatistic(expression) || (expression.call !== 'max' && expression.call !== 'min')) return true;
  const otherSide = expression.call === 'max' ? 'min' : 'max';
  return (
    requirements.some((limits) => limits.metric === name && limits[otherSide] !== null) ||
    [...spec.metrics.values()].some(({ formula }) => formula && inputsOf(formula.expression, 'metric').includes(name))
  );
}

/** The test as a part takes it. */
export function testOfPart(test: Test, part: Part): Test {
  const unmeasured = [...test.spec.metrics].filter(([name, metric]) => needsWholeRun(test, name, metric));
  const metrics = new Map(test.spec.metrics);
  for (const [name, metric] of unmeasured) metrics.set(name, { ...metric, formula: undefined });
  return { ...test, spec: { ...test.spec, metrics }, part: { ...part, unmeasured: unmeasured.map(([name]) => name) } };
}

/** A plateau may end with a recording, but not with a part that another follows. */
export const withCutPlateau = <E extends FoundEvent>({ spec }: Test, event: E, span: Span): E =>
  isPlateau(spec.windows.get(event.kind)) && event.to > span.to - PLATEAU_END * lengthOf(span)
    ? { ...event, cut: 'ends' }
    : event;

/** The events that are to be measured. */
export function ownEvents<E extends FoundEvent>(test: Test, span: Span, events: readonly E[]): readonly E[] {
  const { part, mostEvents = Infinity } = test;
  const own = part ? events.filter(({ kind, from }) => kind === WHOLE_RUN || owns(part, from)) : events;
  if (own.length > mostEvents) throw new TooManyEvents();
  return part?.seam ? own.map((event) => withCutPlateau(test, event, span)) : own;
}

/** A gap at a seam is inside neither part, and in a part with no event there is none to hold a gap against. */
function unseenGaps(survey: Survey, { from_s, seam }: Part, idle: boolean): Finding[] {
  return survey.used().flatMap((sensor) => {
    const time = survey.recording.channels.get(sensor.name)?.time;
    if (!time || survey.isLoggedOnChange(sensor)) return [];
    const gap = [
      { from: from_s ?? Infinity, to: time[0] },
      ...(idle ? sensor.gaps.filter(({ leftOut }) => !leftOut) : []),
      { from: lastOf(time), to: seam?.at_s ?? -Infinity },
    ].find((one) => one.to - one.from > GAP_PERIODS * sensor.period);
    if (!gap) return [];
    const details = { at: seconds(gap.from), length: seconds(lengthOf(gap)) };
    return finding('gap-may-hide-event', { channel: sensor.name, effect: 'inconclusive', details });
  });
}

/** Of each kind, the whole event that lies nearest before the part's own, and nearest after them. */
function neighboursOf(part: Part, seen: readonly FoundEvent[]): Pick<PartShare, 'before' | 'after'> {
  const others = seen.filter(({ kind, from }) => kind !== WHOLE_RUN && !owns(part, from));
  const nearest = (events: readonly FoundEvent[]) =>
    Object.fromEntries(
      [...new Map(events.map((event) => [event.kind, event]))].flatMap(([kind, { from, to, cut }]) =>
        cut ? [] : [[kind, { start_s: from, end_s: to }]],
      ),
    );
  const isEarlier = ({ from }: Span) => from < (part.from_s ?? -Infinity);
  return {
    before: nearest(others.filter(isEarlier)),
    after: nearest(others.filter((one) => !isEarlier(one)).reverse()),
  };
}

/** `seen` are all the events in the part's samples, its neighbours' too. */
export function asPart(result: Result, survey: Survey, { part, spec }: Test, seen: readonly FoundEvent[]): Result {
  if (!part) return result;
  const isOwn = ({ reason, details: { at } }: Finding) => {
    if (reason === 'cycle-unfinished') return typeof at === 'object' && owns(part, at.value);
    if (reason === 'begins-at-speed') return part.from_s === null;
    if (reason === 'ends-at-speed') return part.seam === null;
    return !OF_ABSENCE.includes(reason) && !OF_THE_WHOLE.includes(reason);
  };
  const isUnheld = ({ event, value }: Check) => event === null && value === null;
  const share: PartShare = {
    number: part.number,
    expected: Object.fromEntries(
      [...spec.windows].flatMap(([kind, { expect }]) => (expect === undefined ? [] : [[kind, expect]])),
    ),
    absent: result.findings.filter(({ reason }) => OF_ABSENCE.includes(reason)),
    unheld: result.checks.filter(isUnheld),
    channels: survey.used().flatMap(({ name }) => (survey.recording.channels.has(name) ? name : [])),
    ...neighboursOf(part, seen),
  };
  const idle = result.events.every(({ kind }) => kind === WHOLE_RUN);
  return amended(
    { ...result, findings: result.findings.filter(isOwn), part: share },
    {
      checks: result.checks.filter((check) => !isUnheld(check)),
      findings: [
        finding('part-of-test', { effect: 'inconclusive', details: { number: part.number } }),
        ...part.unmeasured.map((term) => finding('needs-whole-run', { details: { term } })),
        ...unseenGaps(survey, part, idle),
      ],
    },
  );
}
