import { z } from 'zod';
import { designLife } from '../../../core/design-life.js';
import { START_METRICS } from '../../events/start.js';
import { STOP_METRICS } from '../../events/stop.js';
import { findTravels } from '../../events/travel.js';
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
      observe: (survey) => findTravels(survey).flatMap((travel) => kinds.flatMap((kind) => travel[kind] ?? [])),
    }),
  });

/** Any machine that starts and stops. It has no design model: its bench file gives predictions as numbers. */
export const generic: Rig = {
  parameters: z.strictObject({ design_life: designLife.optional() }),
  procedures: { motion: procedureFor('start', 'stop'), start: procedureFor('start'), stop: procedureFor('stop') },
};
