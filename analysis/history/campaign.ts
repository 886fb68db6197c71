import {
  type Absence,
  type BlockProgress,
  type CampaignRun,
  type CampaignVerdict,
  type LoggedStop,
  PROGRESS_VERSION,
  type Progress,
  type Standing,
  wasMade,
  weighs,
} from '../../core/history/campaign.js';
import { type Block, countsStops, isBrakeStop, type TestPlan } from '../../core/history/test-plan.js';
import type { Result, Verdict } from '../../core/run/result.js';
import { matches, redefinedIn } from './campaign-match.js';
import { judgeRun, judgeStop } from './campaign-stop.js';

function stopsIn({ events, bench, procedure }: Result): (number | null)[] {
  const stops = events.flatMap(({ kind }, index) => (kind === 'stop' && isBrakeStop(bench, procedure) ? index : []));
  return stops.length > 0 ? stops : [null];
}

/** Each stop falls to the first block that it matches and that has room; failing that, to the last that it matches. */
function logOf(plan: TestPlan | null, runs: readonly CampaignRun[], counts: Progress['counts']): LoggedStop[] {
  const blocks = plan?.blocks ?? [];
  const room = blocks.map(({ stops }) => stops);
  const log: LoggedStop[] = [];
  for (const { id, voided, moved, failedBefore, result } of runs) {
    const alike = blocks.flatMap((block, index) =>
      plan && matches(plan, block, result) ? { index, redefined: redefinedIn(block, result) } : [],
    );
    const matching = alike.flatMap(({ index, redefined }) => (redefined.length === 0 ? index : []));
    const redefined = matching.length === 0 && alike.at(0)?.redefined;
    const whole = counts === 'runs' && !isBrakeStop(result.bench, result.procedure);
    for (const event of stopsIn(result)) {
      const block = matching.find((index) => room[index] > 0) ?? matching.at(-1) ?? null;
      const heldTo = block === null ? undefined : blocks[block];
      const judged = whole ? judgeRun(result, heldTo) : judgeStop(result, event, heldTo);
      let standing: Standing = 'unplanned';
      if (moved) standing = 'moved';
      else if (voided !== null) standing = 'voided';
      else if (judged.verdict === 'invalid') standing = 'invalid';
      else if (block !== null) standing = room[block]-- > 0 ? 'counted' : 'extra';
      const out_of_order = standing === 'counted' && room.slice(0, block ?? 0).some((left) => left > 0);
      const past = {
        ...(whole && { whole }),
        ...(redefined && { redefined }),
        ...(moved && { moved }),
        ...(failedBefore && judged.verdict !== 'fail' && { failed_before: failedBefore }),
      };
      log.push({ number: log.length + 1, run: id, event, block, standing, out_of_order, ...judged, ...past });
    }
  }
  return log;
}

/** How far inside its nearest limit a stop is, as a share of that limit; below zero outside it. */
function marginOf({ checks }: LoggedStop): number {
  const margins = checks.flatMap(({ value, min, max }) => [
    value === null || min === null ? Infinity : (value - min) / (Math.abs(min) || 1),
    value === null || max === null ? Infinity : (max - value) / (Math.abs(max) || 1),
  ]);
  return margins.reduce((least, margin) => Math.min(least, margin), Number.MAX_VALUE);
}

const WORST_FIRST: readonly Verdict[] = ['fail', 'inconclusive', 'pass', 'none'];

const worstOf = (stops: readonly LoggedStop[]): number | null =>
  stops.toSorted(
    (a, b) => WORST_FIRST.indexOf(a.verdict) - WORST_FIRST.indexOf(b.verdict) || marginOf(a) - marginOf(b),
  )[0]?.number ?? null;

function blockProgress({ stops: planned, may_fail }: Block, stops: readonly LoggedStop[]): BlockProgress {
  const weighed = stops.filter(weighs);
  const done = weighed.filter(({ standing }) => standing === 'counted').length;
  const [passed, failed] = ['pass', 'fail'].map((wanted) => weighed.filter(({ verdict }) => verdict === wanted).length);
  const inconclusive = weighed.length - passed - failed;
  // An inconclusive stop may have been a failure. It keeps its place, or repeating it would hide that.
  const finished = failed + inconclusive > may_fail ? 'inconclusive' : 'pass';
  return {
    planned,
    may_fail,
    done,
    extra: weighed.length - done,
    passed,
    failed,
    inconclusive,
    not_counted: stops.length - weighed.length,
    worst: worstOf(weighed),
    verdict: failed > may_fail ? 'fail' : done < planned ? 'incomplete' : finished,
  };
}

function verdictOf(plan: TestPlan, blocks: readonly BlockProgress[], stops: readonly LoggedStop[]): CampaignVerdict {
  const unmet = (['fail', 'incomplete', 'inconclusive'] as const).find((wanted) =>
    blocks.some(({ verdict }) => verdict === wanted),
  );
  const doubt = stops.some(
    ({ standing, verdict, out_of_order }) =>
      (standing === 'unplanned' && (verdict === 'fail' || verdict === 'inconclusive')) ||
      (out_of_order && plan.strict_order),
  );
  return unmet ?? (doubt ? 'inconclusive' : 'pass');
}

/** Where a campaign stands, from its plan and its runs, oldest first. */
export function progressOf(
  name: string,
  plan: TestPlan | null,
  runs: readonly CampaignRun[],
  absences: readonly Absence[] = [],
): Progress {
  const ofBrake = plan
    ? plan.blocks.every((block) => countsStops(plan, block))
    : runs.some(({ result }) => isBrakeStop(result.bench, result.procedure));
  const counts = ofBrake ? 'stops' : 'runs';
  const stops = logOf(plan, runs, counts);
  const blocks = (plan?.blocks ?? []).map((block, index) =>
    blockProgress(
      block,
      stops.filter((stop) => stop.block === index),
    ),
  );
  const open = blocks.findIndex(({ done, planned }) => done < planned);
  return {
    version: PROGRESS_VERSION,
    name,
    verdict: plan ? verdictOf(plan, blocks, stops) : 'none',
    simulated: runs.some(({ result }) => result.simulated),
    plan,
    counts,
    planned: blocks.reduce((sum, { planned }) => sum + planned, 0),
    done: blocks.reduce((sum, { done }) => sum + done, 0),
    blocks,
    stops,
    absences,
    worst_unplanned: worstOf(stops.filter((stop) => stop.standing === 'unplanned' && wasMade(stop))),
    next: open < 0 ? null : { block: open, stop: blocks[open].done + 1 },
  };
}
