// Stage 3: read events from the phases and the commands.
import type { Survey } from '../survey.js';
import { applicationsOf } from './applications.js';
import type { FoundEvent } from './event.js';
import type { Move } from './movements.js';
import { slowingsOf } from './slowings.js';
import { findSnubs } from './snub.js';
import { findStart, type Start } from './start.js';
import { findStop, type Stop } from './stop.js';

/** A movement with its events. Its start or its stop is undefined where the recording begins or ends at speed. */
export interface Travel {
  readonly movement: Move;
  readonly start: Start | undefined;
  readonly snubs: readonly FoundEvent[];
  readonly stop: Stop | undefined;
}

export function findTravels(survey: Survey): Travel[] {
  const motion = survey.motion();
  if (!motion) return [];
  return survey.movements().map((move) => {
    const brakings = { slowings: slowingsOf(move), applications: applicationsOf(survey, move) };
    const stop = findStop(survey, motion, move, brakings);
    const braked = Math.min(stop?.from ?? Infinity, brakings.applications[0]?.from ?? Infinity);
    const start = findStart(survey, motion, move, braked < Infinity ? braked : undefined);
    const cruise = { from: start?.heldUntil ?? move.from, to: stop?.from ?? move.to };
    return { movement: move, start, snubs: findSnubs(survey, motion, move, brakings, cruise), stop };
  });
}
