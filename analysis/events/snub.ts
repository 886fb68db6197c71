// A braking that ends short of rest.
import { derive, type Estimate } from '../measuring/estimate.js';
import { between, elapsed, Kinematics } from '../measuring/kinematics.js';
import { peakBetween } from '../measuring/levels.js';
import type { Motion } from '../phases/motion.js';
import { lengthOf, overlap, type Span } from '../signal/series.js';
import type { Survey } from '../survey.js';
import { knee } from './corners.js';
import { type FoundEvent, markedAt, type Onset, seenBy } from './event.js';
import type { Move } from './movements.js';
import type { Brakings } from './stop.js';
import { onsetByBrake, onsetWithoutBrake } from './stop-onset.js';

export const SNUB_METRICS = [
  'initial_speed',
  'final_speed',
  'snub_time',
  'snub_distance',
  'snub_deceleration',
] as const;

/** With no brake to show for it, a smaller loss of speed than this share is the rig's own wander. */
const LEAST_LOSS = 0.1;

/** Where the lower speed takes hold after a slowing. */
const levelAfter = (kinematics: Kinematics, slowing: Span): Estimate => knee(kinematics, slowing, -1);

function measure(survey: Survey, kinematics: Kinematics, { time: onset, rule }: Onset, end: Estimate): FoundEvent[] {
  const span = between(onset, end);
  const v0 = kinematics.speedBefore(onset, lengthOf(span));
  const v1 = kinematics.speedBefore(end, lengthOf(span));
  if (!(span.to > span.from && v1.value > 0 && v0.value - v1.value > 3 * kinematics.movement.trace.sigma)) return [];
  const s = kinematics.distance(onset, end);
  const metrics = {
    initial_speed: v0,
    final_speed: v1,
    snub_time: elapsed(onset, end),
    snub_distance: s,
    snub_deceleration: derive([v0, v1, s], (a, b, d) => (a ** 2 - b ** 2) / (2 * d)),
    peak_delta_p: peakBetween(survey.deltaP(), onset, end),
  };
  return [{ kind: 'snub', rule, ...span, metrics }];
}

/** The snubs of a move, in order. `cruise` runs from the end of its start to the onset of its stop. */
export function findSnubs(
  survey: Survey,
  motion: Motion,
  move: Move,
  { slowings, applications }: Brakings,
  cruise: Span,
): FoundEvent[] {
  const snubs: FoundEvent[] = [];
  const isFree = (span: Span) => span.from < cruise.to && snubs.every((snub) => overlap(snub, span) <= 0);
  const during = (span: Span) => new Kinematics(motion, move, span);

  for (const { from_s: from, to_s: to } of survey.marksIn(move, 'snub')) {
    const slowing = { from, to: to ?? slowings.find((one) => one.to > from)?.to ?? move.to };
    const kinematics = during(slowing);
    const end = to === undefined ? levelAfter(kinematics, slowing) : markedAt(motion.sensor, to);
    const measured = measure(survey, kinematics, { time: markedAt(motion.sensor, from), rule: 'mark' }, end);
    snubs.push(measured[0] ?? { kind: 'snub', rule: 'mark', ...slowing, metrics: {} });
  }

  for (const application of applications) {
    const slowing = slowings.findLast(({ from, to }) => from < application.to && to > application.from);
    const span = { from: application.from, to: application.release ? application.to : (slowing?.to ?? move.to) };
    if (!isFree(span) || span.to > cruise.to) continue;
    const kinematics = during(span);
    const onset = onsetByBrake(survey, kinematics, application);
    const end = application.release ? seenBy(motion.sensor, application.release) : levelAfter(kinematics, span);
    if (onset === 'cut') snubs.push({ kind: 'snub', rule: 'recording', cut: 'begins', ...span, metrics: {} });
    else snubs.push(...measure(survey, kinematics, onset, end));
  }

  for (const [k, slowing] of slowings.entries()) {
    const clear = slowing.initial - slowing.final > LEAST_LOSS * slowing.initial + 8 * move.trace.sigma;
    const within = slowing.to > cruise.from && slowing.to <= cruise.to && slowing.to < move.to;
    if (!clear || !within || !isFree(slowing) || applications.some((one) => overlap(one, slowing) > 0)) continue;
    const kinematics = during(slowing);
    const since = Math.max(move.from, slowings[k - 1]?.to ?? -Infinity);
    const onset = onsetWithoutBrake(survey, kinematics, slowing, { from: since, to: slowing.to });
    if (onset && onset !== 'cut') snubs.push(...measure(survey, kinematics, onset, levelAfter(kinematics, slowing)));
  }
  return snubs.sort((a, b) => a.from - b.from);
}
