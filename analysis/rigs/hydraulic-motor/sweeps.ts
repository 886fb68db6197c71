import { finding } from '../../../core/run/findings.js';
import type { FoundEvent, Metrics } from '../../events/event.js';
import type { Start } from '../../events/start.js';
import { findTravels, type Travel } from '../../events/travel.js';
import { derive, exact, withReads } from '../../measuring/estimate.js';
import { elapsed } from '../../measuring/kinematics.js';
import { peakLevel } from '../../measuring/levels.js';
import { chatterLimit, edgeOf } from '../../sensors/commands.js';
import { readOf, type Sensor } from '../../sensors/sensor.js';
import { lastOf, overlap, type Span } from '../../signal/series.js';
import type { Survey } from '../../survey.js';
import { Arm, TURN, volumetricEfficiency } from './arm.js';
import type { Parameters } from './parameters.js';

const LEVEL = Math.PI / 2;
const withinTurn = (angle: number) => angle - TURN * Math.floor(angle / TURN);
const radians = (value: number) => ({ value, unit: 'rad' });

const peaksOver = (survey: Survey, span: Span): Metrics => ({
  peak_delta_p: peakLevel(survey.deltaP(), span),
  peak_inlet_pressure: peakLevel(survey.signal('pressure_in'), span),
});

function efficiencyOf(survey: Survey, parameters: Parameters, arm: Arm, { settled }: Start) {
  if (!settled) return undefined;
  const [first, last] = [settled.from, settled.to].map((time) => arm.angleAt(time, settled));
  const turned = derive([first, last], (a, b) => b - a);
  return volumetricEfficiency(survey, parameters, turned, [exact(settled.from), exact(settled.to)]);
}

/** From the onset until the arm has risen through the sweep, looking no further than `limit`. */
function sweepOf(
  survey: Survey,
  parameters: Parameters,
  arm: Arm,
  { movement, start }: Travel,
  limit: number,
): FoundEvent {
  const onset = start?.onset;
  if (!onset)
    return { kind: 'start', from: movement.from, to: movement.to, rule: 'recording', cut: 'begins', metrics: {} };
  const event = { kind: 'start', from: onset.value, rule: start.rule } as const;
  const rest = arm.angleAt(onset.value, { from: movement.clear.from, to: onset.value });
  const start_angle = derive([rest], (angle) => angle - (rest.value - withinTurn(rest.value)));
  const target = derive([rest], (angle) => angle + parameters.sweep);
  const swept = arm.reaches(target, { from: onset.value, to: limit });
  if (swept) {
    const span = { from: onset.value, to: swept.value };
    const metrics = {
      ...start.metrics,
      ...peaksOver(survey, span),
      start_angle,
      sweep_time: elapsed(onset, swept),
      volumetric_efficiency: efficiencyOf(survey, parameters, arm, start),
    };
    return { ...event, ...span, metrics };
  }

  // The arm fell short. All that is known is that the sweep takes longer than the motor was given.
  const drive = survey.command('drive_command');
  const released = drive && survey.pulses(drive, true).find(({ to }) => to >= (movement.from + movement.to) / 2)?.to;
  const span = { from: onset.value, to: Math.min(limit, released ?? movement.to) };
  if (!movement.toRest || movement.to > limit) return { ...event, to: limit, cut: 'ends', metrics: { start_angle } };
  const given = elapsed(onset, exact(span.to, readOf(arm.sensor, span)));
  return {
    ...event,
    ...span,
    metrics: { ...peaksOver(survey, span), start_angle, sweep_time: { ...given, lowerBound: true } },
  };
}

/** Commands that the arm never answered: a good start must not hide them. */
function unanswered(
  survey: Survey,
  { design_sweep_time }: Parameters,
  position: Sensor,
  seen: readonly Span[],
): FoundEvent[] {
  const drive = survey.command('drive_command');
  if (!drive) return [];
  const chatter = chatterLimit(drive, design_sweep_time);
  return survey.pulses(drive, true).flatMap((pulse): FoundEvent[] => {
    if (pulse.to - pulse.from <= chatter || seen.some((span) => overlap(span, pulse) > -chatter)) return [];
    const event = { kind: 'start', rule: 'drive_command', from: pulse.from, to: pulse.to } as const;
    if (pulse.to === Infinity) return [{ ...event, to: lastOf(drive.series.time), cut: 'ends', metrics: {} }];
    const given = withReads(elapsed(edgeOf(drive, pulse), exact(pulse.to)), readOf(position, pulse));
    return [{ ...event, metrics: { ...peaksOver(survey, pulse), sweep_time: { ...given, lowerBound: true } } }];
  });
}

/** Every start in a recording. One that does not rise from level meets less gravity, and is not the test. */
export function findSweeps(survey: Survey, parameters: Parameters): FoundEvent[] {
  const position = survey.sensor('position');
  if (!position) return [];
  const isLevel = (angle: number) => Math.abs(withinTurn(angle) - LEVEL) <= parameters.level_within;
  const all = findTravels(survey).map((travel) => {
    const arm = Arm.during(position, travel.movement);
    return { ...travel, arm, level: isLevel(arm.roughAngle(travel.start?.from ?? travel.movement.from)) };
  });
  if (all.length === 0) return [];
  // The motor turns one way only, so a movement the other way is the arm sinking or being put back.
  const { direction } = (all.find(({ level }) => level) ?? all[0]).arm;
  const travels = all.filter(({ arm }) => arm.direction === direction);

  survey.setAside.push(...all.filter(({ arm }) => arm.direction !== direction).map(({ movement }) => movement));

  const events: FoundEvent[] = [];
  for (const [index, travel] of travels.entries()) {
    // An arm that hesitates within a sweep has not started again.
    if (travel.movement.from < (events.at(-1)?.to ?? -Infinity)) continue;
    const next = travels.slice(index + 1).find(({ level, start }) => level || start?.rule === 'drive_command');
    events.push(sweepOf(survey, parameters, travel.arm, travel, next?.start?.from ?? lastOf(position.series.time)));
  }
  const seen = [...events, ...all.map(({ movement }) => movement)];
  const found = [...events, ...unanswered(survey, parameters, position, seen)].sort((a, b) => a.from - b.from);

  // Not one of the design's conditions, which a table of readings would have to prove too.
  const [low, high] = [-1, 1].map((side) => radians(LEVEL + side * parameters.level_within));
  for (const [event, { metrics }] of found.entries()) {
    if (!metrics.start_angle || isLevel(metrics.start_angle.value)) continue;
    const details = { term: 'start_angle', measured: radians(metrics.start_angle.value), low, high };
    survey.note(finding('condition-unmet', { event, effect: 'invalid', details }));
  }
  return found;
}
