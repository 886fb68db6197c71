import type { Rig } from '../rig.js';
import { coastDown } from './coast-down.js';
import { type Parameters, parameters } from './parameters.js';
import { spinUp } from './spin-up.js';
import { stop } from './stop.js';

export const brakeDynamometer: Rig<Parameters> = {
  parameters,
  rotary: false,
  procedures: { stop, 'spin-up': spinUp, 'coast-down': coastDown },
  choices: ({ aircraft, configurations }) => ({
    aircraft: Object.keys(aircraft),
    condition: [...new Set(Object.values(aircraft).flatMap(({ conditions }) => Object.keys(conditions)))],
    configuration: Object.keys(configurations),
  }),
};
