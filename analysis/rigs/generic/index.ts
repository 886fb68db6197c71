import { z } from 'zod';
import { findStart, START_METRICS } from '../../events/start.js';
import { findStop, STOP_METRICS } from '../../events/stop.js';
import { defineProcedure, MOTION, type Rig } from '../rig.js';

const METRICS = {
  start: [...START_METRICS, 'peak_delta_p', 'steady_delta_p'],
  stop: [...STOP_METRICS, 'peak_delta_p'],
};

const procedureFor = (...kinds: (keyof typeof METRICS)[]) =>
  defineProcedure({
    settings: z.strictObject({}),
    metrics: Object.fromEntries(kinds.map((kind) => [kind, METRICS[kind]])),
    needs: [MOTION],
    design: () => ({
      setup: {},
      predictions: {},
      observe(survey) {
        const motion = survey.motion();
        if (!motion) return [];
        return survey.movements().flatMap((movement) => {
          const stop = findStop(survey, motion, movement);
          const start = kinds.includes('start') ? findStart(survey, motion, movement, stop) : undefined;
          return [start, kinds.includes('stop') ? stop : undefined].filter((event) => event !== undefined);
        });
      },
    }),
  });

/** Any machine that starts and stops. It has no design model: its bench file gives predictions as numbers. */
export const generic: Rig = {
  parameters: z.strictObject({}),
  procedures: { motion: procedureFor('start', 'stop'), start: procedureFor('start'), stop: procedureFor('stop') },
};
