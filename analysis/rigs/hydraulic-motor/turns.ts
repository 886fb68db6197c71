import { finding } from '../../../core/run/findings.js';
import type { FoundEvent } from '../../events/event.js';
import { derive, type Estimate, exact } from '../../measuring/estimate.js';
import { between, elapsed } from '../../measuring/kinematics.js';
import { meanLevel, peakLevel } from '../../measuring/levels.js';
import type { Movement } from '../../phases/movement.js';
import type { Span } from '../../signal/series.js';
import type { Survey } from '../../survey.js';
import { Arm, TURN, volumetricEfficiency } from './arm.js';
import type { Parameters } from './parameters.js';

/** Speeds on the way down are compared sector by sector. A turn next to rest by less than one is a run-up. */
const SECTOR = TURN / 12;
/** ΔP with the arm level is the mean this far either side, where the sine is within 0.4 % of 1. */
const AROUND_LEVEL = TURN / 72;
/** A part of a turn that falls this much faster than any whole one cannot be left out. */
const FASTER = 1.05;

const speedBetween = (angle: number, from?: Estimate, to?: Estimate) =>
  from && to && derive([elapsed(from, to)], (t) => angle / t);

/** The fastest mean speed over a sector of the way down, among those that a span holds. */
function fastestFall(arm: Arm, bottom: number, within: Span): Estimate | undefined {
  const passes = Array.from({ length: 7 }, (_, k) => bottom + Math.PI + k * SECTOR).map((angle) =>
    angle >= arm.roughAngle(within.from) ? arm.reaches(exact(angle), within) : undefined,
  );
  const speeds = passes.flatMap((pass, k) => speedBetween(SECTOR, pass, passes[k + 1]) ?? []);
  return speeds.sort((a, b) => b.value - a.value).at(0);
}

function turnFrom(survey: Survey, parameters: Parameters, arm: Arm, bottom: number, movement: Movement): FoundEvent[] {
  const [from, below, above, top, to] = [0, TURN / 4 - AROUND_LEVEL, TURN / 4 + AROUND_LEVEL, Math.PI, TURN].map(
    (angle) => arm.reaches(exact(bottom + angle), movement),
  );
  if (!from || !to) return [];
  const span = between(from, to);
  const metrics = {
    rising_speed: speedBetween(Math.PI, from, top),
    falling_speed: speedBetween(Math.PI, top, to),
    peak_falling_speed: fastestFall(arm, bottom, movement),
    level_delta_p: below && above && meanLevel(survey.deltaP(), between(below, above)),
    peak_delta_p: peakLevel(survey.deltaP(), span),
    peak_inlet_pressure: peakLevel(survey.signal('pressure_in'), span),
    // On the way down the load drives the motor, so only the way up says what it leaks.
    volumetric_efficiency: top && volumetricEfficiency(survey, parameters, exact(Math.PI), [from, top]),
  };
  return [{ kind: 'revolution', rule: 'motion', ...span, metrics }];
}

function turnsOf(survey: Survey, parameters: Parameters, arm: Arm, movement: Movement): FoundEvent[] {
  const { fromRest, toRest } = movement;
  const first = Math.ceil((arm.roughAngle(movement.from) + (fromRest ? SECTOR : 0)) / TURN);
  const last = Math.floor((arm.roughAngle(movement.to) - (toRest ? SECTOR : 0)) / TURN);
  const turns = Array.from({ length: Math.max(0, last - first) }, (_, k) => (first + k) * TURN).flatMap((bottom) =>
    turnFrom(survey, parameters, arm, bottom, movement),
  );
  const cut = (side: 'begins' | 'ends', from: number, to: number): FoundEvent[] => [
    { kind: 'revolution', rule: 'recording', from, to, cut: side, metrics: {} },
  ];
  if (turns.length === 0) return fromRest && toRest ? [] : cut(toRest ? 'begins' : 'ends', movement.from, movement.to);

  // An arm that keeps turning is always recorded with part of a turn at each end.
  survey.note(finding('part-turns'));
  const usual = Math.max(...turns.map(({ metrics }) => metrics.peak_falling_speed?.value ?? 0));
  const runsAway = (turn: number) => (fastestFall(arm, turn * TURN, movement)?.value ?? 0) > FASTER * usual;
  return [
    ...(runsAway(first - 1) ? cut('begins', movement.from, turns[0].from) : []),
    ...turns,
    ...(runsAway(last) ? cut('ends', turns[turns.length - 1].to, movement.to) : []),
  ];
}

/** Every whole turn, from the bottom to the bottom. */
export function findTurns(survey: Survey, parameters: Parameters): FoundEvent[] {
  const position = survey.sensor('position');
  if (!position) return [];
  return survey
    .movements()
    .flatMap((movement) => turnsOf(survey, parameters, Arm.during(position, movement), movement));
}
