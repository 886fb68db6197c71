import type { LoggedStop } from '../../core/history/campaign.js';
import type { Block, BlockLimits } from '../../core/history/test-plan.js';
import type { Finding } from '../../core/run/findings.js';
import { type Check, type Limits, type Metric, type Result, worstVerdict } from '../../core/run/result.js';
import { isWholeCheck } from '../../core/run/selection.js';
import { sameDimension } from '../../core/units.js';
import { decide, holdCondition } from '../verdicts/decide.js';

type Judged = Pick<LoggedStop, 'verdict' | 'checks' | 'conditions'>;

const OF_WHOLE_EVENT: readonly Finding['reason'][] = [
  'declared-missing',
  'uncommanded-stop',
  'gap-may-hide-event',
  'begins-inside',
  'ends-inside',
];

/** A run merely reports a flaw under a metric that it does not judge. A plan may judge that very metric. */
function casts({ code, reason, channel }: Finding, { channels }: Metric): boolean {
  if (code === 'ambiguous' || OF_WHOLE_EVENT.includes(reason)) return true;
  const grave = reason === 'gap-long' || ['clipped', 'stuck', 'undersampled', 'calibration'].includes(code);
  return grave && channel !== null && channels.includes(channel);
}

function checkOf(held: BlockLimits, result: Result, event: number | null, findings: readonly Finding[]): Check {
  const { kinds, throughout, windows = [], ...limits } = held;
  const { metrics, direction } = event === null ? { metrics: undefined, direction: undefined } : result.events[event];
  const metric = metrics?.[limits.metric];
  // An event that went no one way may have gone the limit's.
  if (!metric || !sameDimension(metric.unit, limits.unit) || (limits.direction && !direction)) {
    return { ...limits, event, value: null, uncertainty: null, rule: result.decision_rule, verdict: 'inconclusive' };
  }
  const { rule, verdict } = decide(limits, metric, result.decision_rule);
  const overRange = verdict === 'fail' && metric.lower_bound;
  const isBeneath = (other: number) =>
    windows.includes(result.events[other].kind) && !kinds?.includes(result.events[other].kind);
  // Another reading of a snub would move the stop that follows it, but a flaw in the snub is the snub's alone.
  const bears = (finding: Finding) =>
    finding.event === null || finding.event === event || finding.code === 'ambiguous' || isBeneath(finding.event);
  const doubtful = !overRange && findings.some((finding) => bears(finding) && casts(finding, metric));
  const { value, uncertainty } = metric;
  return { ...limits, event, value, uncertainty, rule, verdict: doubtful ? 'inconclusive' : verdict };
}

const keyOf = ({ metric, min, max }: Limits, event: number | null) => `${metric} ${min} ${max} ${event}`;

/** The events in `scope` that a limit is held against. Where there is none it is held against nothing, and is not met. */
function targetsOf(
  { metric, kinds, direction }: BlockLimits,
  { events, input }: Result,
  scope: readonly number[],
): (number | null)[] {
  const having = (index: number) => Object.hasOwn(events[index].metrics, metric);
  const [stop, ...others] = scope;
  const standIns = kinds || having(stop) ? [] : others.filter(having);
  // A row of readings stands for the whole test, whichever event its metrics belong to.
  const ofKind = kinds
    ? scope.filter((index) => input === 'readings' || kinds.includes(events[index].kind))
    : standIns.length > 0
      ? standIns
      : [stop];
  const found = ofKind.filter((index) => !direction || (events[index].direction ?? direction) === direction);
  return found.length > 0 ? found : [null];
}

/** Where the run has a check of its highest sample under an easier limit. */
function heldThroughout(
  { kinds, throughout, windows, ...limits }: BlockLimits,
  { checks, decision_rule }: Result,
): Check[] {
  const peaks = throughout ? checks.filter(isWholeCheck).filter(({ metric }) => metric === limits.metric) : [];
  if (limits.max === null || peaks.some(({ max }) => max === limits.max)) return [];
  return peaks.slice(0, 1).map(({ value, uncertainty, at_s, unit }) => {
    const upper = { ...limits, min: null };
    const decided = decide(upper, { value, uncertainty, unit, contributions: [], channels: [] }, decision_rule);
    return { ...upper, event: null, value, uncertainty, at_s, rule: decided.rule, verdict: decided.verdict };
  });
}

/**
 * The events in `scope`, by their run's own checks and by their block's. The block's include the bench file's as they
 * were when the campaign started, so easing that file afterwards eases nothing. The conditions are those of `conditioned`.
 */
function judgeEvents(
  result: Result,
  scope: readonly number[],
  conditioned: ReadonlySet<number>,
  block: Block | undefined,
): Judged {
  const inScope = new Set(scope);
  const fallsOn = ({ event }: { event: number | null }) => event === null || inScope.has(event);
  const [findings, ownChecks, ownConditions] = [
    result.findings.filter(fallsOn),
    result.checks.filter(fallsOn),
    result.conditions.filter(({ event }) => conditioned.has(event)),
  ];
  const made = new Set(
    ownChecks.filter((check) => !isWholeCheck(check)).map((check) => `${keyOf(check, check.event)} ${check.direction}`),
  );
  const isMade = (limits: Limits, event: number | null) => made.has(`${keyOf(limits, event)} ${limits.direction}`);
  const added = (block?.limits ?? []).flatMap((limits) => [
    ...targetsOf(limits, result, scope)
      .filter((event) => !isMade(limits, event) && !isMade(limits, null))
      .map((event) => checkOf(limits, result, event, findings)),
    ...heldThroughout(limits, result),
  ]);
  const checks = [...ownChecks, ...added];
  const met = new Set(ownConditions.map((condition) => keyOf(condition, condition.event)));
  const conditions = [
    ...ownConditions,
    ...(block?.conditions ?? []).flatMap((condition) =>
      [...conditioned]
        .filter((event) => !met.has(keyOf(condition, event)))
        .map((event) => holdCondition(condition, event, result.events[event].metrics)),
    ),
  ];
  const verdict = worstVerdict([
    ...findings.flatMap(({ effect }) => (effect === 'reported' ? [] : effect)),
    // A run with no limit of its own merely reports what is unexplained.
    ...(block && findings.some(({ code }) => code === 'unexplained') ? (['inconclusive'] as const) : []),
    ...conditions.filter(({ met }) => !met).map(({ value }) => (value === null ? 'inconclusive' : 'invalid')),
    ...checks.map((check) => check.verdict),
  ]);
  return { verdict, checks, conditions };
}

export function judgeStop(result: Result, event: number | null, block: Block | undefined): Judged {
  if (event === null) return { verdict: block ? 'invalid' : result.verdict, checks: result.checks, conditions: [] };
  // A snub, a start or a window has no place in the log, so its checks and findings fall on each of the run's stops.
  const unlogged = result.events.flatMap(({ kind }, index) => (kind === 'stop' ? [] : index));
  return judgeEvents(result, [event, ...unlogged], new Set([event]), block);
}

export function judgeRun(result: Result, block: Block | undefined): Judged {
  const all = [...result.events.keys()];
  const prescribed = (index: number) =>
    block?.conditions.some(({ metric }) => Object.hasOwn(result.events[index].metrics, metric));
  const conditioned = new Set([...result.conditions.map(({ event }) => event), ...all.filter(prescribed)]);
  return judgeEvents(result, all, conditioned, block);
}
