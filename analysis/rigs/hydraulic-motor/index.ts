import type { Rig } from '../rig.js';
import { type Parameters, parameters } from './parameters.js';
import { revolution } from './revolution.js';
import { start } from './start.js';

export const hydraulicMotor: Rig<Parameters> = { parameters, rotary: true, procedures: { start, revolution } };
