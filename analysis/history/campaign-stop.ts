import type { LoggedStop } from '../../core/history/campaign.js';
import type { Block, TestPlan } from '../../core/history/test-plan.js';
import type { Finding } from '../../core/run/findings.js';
import { type Check, type Limits, type Metric, type Result, worstVerdict } from '../../core/run/result.js';
import { decide, holdCondition } from '../verdicts/decide.js';

/** The same energy written in two units differs by its rounding. */
const SAME_SETTING = 1e-3;

/** Held against the run's set-up, not its flags: a landing with its energy set lower is not the plan's landing. */
export function matches(plan: TestPlan, { prescribed }: Block, { bench, procedure, setup }: Result): boolean {
  if (bench.name !== plan.bench.name || procedure !== plan.procedure) return false;
  return Object.entries(prescribed).every(([key, wanted]) =>
    typeof wanted === 'number'
      ? Math.abs(wanted - Number(setup[key])) <= SAME_SETTING * Math.abs(wanted)
      : wanted === setup[key],
  );
}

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

function checkOf(limits: Limits, result: Result, event: number, findings: readonly Finding[]): Check {
  const metric: Metric | undefined = result.events[event].metrics[limits.metric];
  if (!metric) {
    return { ...limits, event, value: null, uncertainty: null, rule: result.decision_rule, verdict: 'inconclusive' };
  }
  const { rule, verdict } = decide(limits, metric, result.decision_rule);
  const overRange = verdict === 'fail' && metric.lower_bound;
  // Another reading of a snub would move the stop that follows it, but a flaw in the snub is the snub's alone.
  const bears = (finding: Finding) => finding.event === null || finding.event === event || finding.code === 'ambiguous';
  const doubtful = !overRange && findings.some((finding) => bears(finding) && casts(finding, metric));
  const { value, uncertainty } = metric;
  return { ...limits, event, value, uncertainty, rule, verdict: doubtful ? 'inconclusive' : verdict };
}

const notAmong =
  (others: readonly Limits[]) =>
  ({ metric, min, max }: Limits) =>
    !others.some((other) => other.metric === metric && other.min === min && other.max === max);

/**
 * One stop, by its run's own checks and by its block's. The block's include the bench file's as they were when the
 * campaign started, so easing that file afterwards eases nothing.
 */
export function judgeStop(
  result: Result,
  event: number | null,
  block: Block | undefined,
): Pick<LoggedStop, 'verdict' | 'checks' | 'conditions'> {
  if (event === null) return { verdict: block ? 'invalid' : result.verdict, checks: result.checks, conditions: [] };
  const concerns = (item: { event: number | null }) => item.event === null || item.event === event;
  // A snub or a start has no place in the log, so its checks and findings fall on each of the run's stops.
  const unlogged = result.events.flatMap(({ kind }, index) => (kind === 'stop' ? [] : index));
  const fallsOn = (item: { event: number | null }) =>
    concerns(item) || result.events[item.event ?? event].kind !== 'stop';
  const findings = result.findings.filter(fallsOn);
  const [ownChecks, ownConditions] = [result.checks.filter(fallsOn), result.conditions.filter(concerns)];
  const added = (block?.limits ?? []).flatMap((limits) => {
    const having = (index: number) => limits.metric in result.events[index].metrics;
    const others = having(event) ? [] : unlogged.filter(having);
    const heldAgainst = (index: number) =>
      ownChecks.filter((check) => check.event === index || (check.event === null && check.value === null));
    return (others.length > 0 ? others : [event])
      .filter((index) => notAmong(heldAgainst(index))(limits))
      .map((index) => checkOf(limits, result, index, findings));
  });
  const checks = [...ownChecks, ...added];
  const conditions = [
    ...ownConditions,
    ...(block?.conditions ?? [])
      .filter(notAmong(ownConditions))
      .map((condition) => holdCondition(condition, event, result.events[event].metrics)),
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
