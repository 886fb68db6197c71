import type { Movement } from '../motion.js';
import type { Survey } from '../survey.js';
import { findStart, type Start } from './start.js';
import { findStop, type Stop } from './stop.js';

/** A movement with the events at its two ends. Either is undefined where the recording begins or ends at speed. */
export interface Travel {
  readonly movement: Movement;
  readonly start: Start | undefined;
  readonly stop: Stop | undefined;
}

export function findTravels(survey: Survey): Travel[] {
  const motion = survey.motion();
  if (!motion) return [];
  return survey.movements().map((movement) => {
    const stop = findStop(survey, motion, movement);
    return { movement, start: findStart(survey, motion, movement, stop), stop };
  });
}
