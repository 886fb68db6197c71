import type { Rig } from '../rig.js';
import { type Parameters, parameters } from './parameters.js';
import { stop } from './stop.js';

export const brakeDynamometer: Rig<Parameters> = { parameters, rotary: false, procedures: { stop } };
