import type { Rig } from '../rig.js';
import { hold } from './hold.js';
import { type Parameters, parameters } from './parameters.js';
import { lift, lower, PILOTS } from './travel.js';

/** A cylinder holds a load on a rope, and a counterbalance valve governs its descent. */
export const counterbalanceHoist: Rig<Parameters> = {
  parameters,
  rotary: false,
  procedures: { lower, lift, hold },
  choices: () => ({ pilot: PILOTS }),
};
