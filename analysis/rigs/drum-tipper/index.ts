import type { Rig } from '../rig.js';
import { cycle } from './cycle.js';
import { type Parameters, parameters } from './parameters.js';

export const drumTipper: Rig<Parameters> = { parameters, rotary: false, procedures: { cycle } };
