import { z } from 'zod';
import { finding } from '../../../core/run/findings.js';
import { slice, spanOf } from '../../../core/run/recording.js';
import { positive } from '../../../core/schema.js';
import type { FoundEvent } from '../../events/event.js';
import { derive, type Estimate, exact, rectangular, standardUncertainty, withReads } from '../../measuring/estimate.js';
import { elapsed } from '../../measuring/kinematics.js';
import { FEWEST_SAMPLES, meanLevel } from '../../measuring/levels.js';
import { readOf, type Sensor, withAccuracy, withScatter } from '../../sensors/sensor.js';
import { type FlatRun, flatRuns } from '../../signal/flat-runs.js';
import { localFit } from '../../signal/local-fit.js';
import { near } from '../../signal/near.js';
import { isLively, textureOf } from '../../signal/noise.js';
import { overlap, type Span, valueAt } from '../../signal/series.js';
import type { Survey } from '../../survey.js';
import { defineProcedure } from '../rig.js';
import { areasOf, type Parameters } from './parameters.js';

/** Without a command, a movement above this share of the pump's speed is too fast to be called drift. */
const DRIVEN_SHARE = 0.25;
/** Each end of a stretch is read from at most this share of it. */
const END_SHARE = 0.05;
/** A noisy position that repeats one value for this share of the hold has frozen. */
const FROZEN_SHARE = 0.05;
/** Whether it was noisy is judged from this many samples before it stopped changing. */
const LIVELY_SAMPLES = 200;

/** When the load was being driven. */
function drivenSpans(survey: Survey, parameters: Parameters): readonly Span[] {
  const drive = survey.command('drive_command');
  if (drive) return survey.pulses(drive, true);
  const fast = (DRIVEN_SHARE * parameters.flow) / areasOf(parameters).piston;
  const moves = survey.movements().filter(({ topSpeed }) => topSpeed > fast);
  const details = { at: { value: moves[0]?.from, unit: 's' } };
  survey.note(
    moves.length > 0
      ? finding('driven-or-falling', { effect: 'inconclusive', details })
      : finding('valve-assumed-centred'),
  );
  return moves;
}

/** From when the load has had time to settle until it is driven again, over the whole recording. */
function centredSpans(survey: Survey, parameters: Parameters): Span[] {
  const { start: first, end: last } = spanOf(survey.recording);
  const driven = drivenSpans(survey, parameters);
  return [first, ...driven.map(({ to }) => to + parameters.hold.settling)]
    .map((from, i) => ({ from, to: driven[i]?.from ?? last }))
    .filter(({ from, to }) => to > from);
}

function displacement(position: Sensor, span: Span): Estimate {
  const { series, noise, period } = position;
  const reach = Math.max(END_SHARE * (span.to - span.from), 3 * period);
  const [start, end] = [span.from, span.to].map((time) => {
    const within = { from: Math.max(span.from, time - reach), to: Math.min(span.to, time + reach) };
    const fit = localFit(series, time, { noise, within, degree: 1, derivative: 0 });
    return fit ?? { value: valueAt(series, time), error: noise.sigma };
  });
  const value = Math.abs(end.value - start.value);
  // A load that hardly moves stays on one count, so the resolution does not average out.
  const scatter = Math.hypot(start.error, end.error, Math.SQRT2 * rectangular(noise.quantum / 2));
  return withAccuracy(
    withScatter(exact(value, readOf(position, span)), position, scatter),
    position,
    value,
    Math.SQRT2,
  );
}

/** Over the worst window, so that a long quiet hold cannot dilute a slip or a load that has reached the floor. */
function worstDrift(position: Sensor, span: Span, window: number): Estimate {
  const length = Math.min(window, span.to - span.from);
  const spare = span.to - span.from - length;
  const steps = Math.ceil((4 * spare) / length);
  const worst = Array.from({ length: steps + 1 }, (_, k) => span.from + (spare * k) / (steps || 1))
    .map((from) => displacement(position, { from, to: from + length }))
    .reduce((a, b) => (b.value > a.value ? b : a));
  const drift = derive([worst, elapsed(exact(0), exact(length))], (s, t) => s / t);
  const tooFew = slice(position.series, span.from, span.to).time.length < FEWEST_SAMPLES;
  return { ...withReads(drift, readOf(position, span)), undersampled: tooFew ? position.name : undefined };
}

/** A dead sensor shows a perfect hold. */
function doubtStillness(survey: Survey, position: Sensor, still: readonly FlatRun[], span: Span): void {
  survey.suspectIfConstant(position);
  const { series, period } = position;
  for (const run of near(still, span)) {
    if (overlap(run, span) < FROZEN_SHARE * (span.to - span.from)) continue;
    const before = slice(series, run.from - LIVELY_SAMPLES * period, run.from);
    if (before.time.length >= FEWEST_SAMPLES && isLively(textureOf(before)))
      survey.suspect(position, { ...run, reason: 'frozen' });
  }
}

function observe(survey: Survey, parameters: Parameters): FoundEvent[] {
  const position = survey.sensor('position');
  if (position?.unit !== 'm') return [];
  const { shortest, window } = parameters.hold;
  const still = flatRuns(position.series, FEWEST_SAMPLES);
  const holds = centredSpans(survey, parameters).map((span) => {
    doubtStillness(survey, position, still, span);
    return {
      kind: 'hold',
      ...span,
      rule: survey.command('drive_command') ? 'drive_command' : 'recording',
      cut: span.to - span.from < shortest ? 'ends' : undefined,
      metrics: {
        drift: worstDrift(position, span, window),
        drift_distance: displacement(position, span),
        hold_time: elapsed(exact(span.from), exact(span.to)),
        rod_pressure: meanLevel(survey.signal('pressure_in'), span),
      },
    } as const;
  });
  if (holds.every(({ cut }) => cut)) return holds;
  // A pause while the load is positioned is no test, unless the load is seen to move in it.
  return holds.filter(({ cut, metrics: { drift } }) => !cut || drift.value > 3 * standardUncertainty(drift));
}

export const hold = defineProcedure({
  settings: z.strictObject({ load: positive('N').optional() }),
  needs: [['position']],
  metrics: { hold: ['drift', 'drift_distance', 'hold_time', 'rod_pressure'] },
  design: (parameters: Parameters, { load = parameters.load }) => ({
    setup: {
      load,
      load_pressure: load / areasOf(parameters).annulus,
      valve_setting: parameters.valve_setting,
      shortest_hold: parameters.hold.shortest,
    },
    predictions: {},
    observe: (survey) => observe(survey, parameters),
    derive: ({ drift, drift_distance, hold_time }) => ({
      drift: drift ?? derive([drift_distance, hold_time], (s, t) => s / t),
    }),
  }),
});
