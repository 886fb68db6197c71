import { z } from 'zod';
import { designLife } from '../../../core/bench/design-life.js';
import { SNUB_METRICS } from '../../events/snub.js';
import { START_METRICS } from '../../events/start.js';
import { STOP_METRICS } from '../../events/stop.js';
import { findTravels } from '../../events/travel.js';
import { defineProcedure, MOTION, type Rig } from '../rig.js';

const METRICS = {
  start: [...START_METRICS, 'peak_delta_p', 'steady_delta_p'],
  stop: [...STOP_METRICS, 'peak_delta_p'],
  snub: [...SNUB_METRICS, 'peak_delta_p'],
};

const procedureFor = (...kinds: (keyof typeof METRICS)[]) => {
  const metrics = Object.fromEntries(kinds.map((kind) => [kind, METRICS[kind]]));
  return defineProcedure({
    settings: z.strictObject({}),
    metrics,
    needs: [MOTION],
    design: () => ({
      setup: {},
      predictions: {},
      observe: (survey) =>
        findTravels(survey).flatMap(({ start, snubs, stop }) =>
          [start ?? [], snubs, stop ?? []].flat().filter(({ kind }) => kind in metrics),
        ),
    }),
  });
};

/** Any machine that starts and stops. It has no design model: its bench file gives predictions as numbers. */
export const generic: Rig = {
  parameters: z.strictObject({ design_life: designLife.optional() }),
  basis: 'motion',
  procedures: {
    motion: procedureFor('start', 'stop', 'snub'),
    start: procedureFor('start'),
    stop: procedureFor('stop', 'snub'),
  },
};
