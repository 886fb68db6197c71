import { brakeDynamometer } from './brake-dynamometer.js';
import { counterbalanceHoist } from './counterbalance-hoist.js';
import { drumTipper } from './drum-tipper.js';
import { generic } from './generic.js';
import { hydraulicMotor } from './hydraulic-motor.js';
import { platformLift } from './platform-lift.js';
import type { RigWording } from './rig-wording.js';

const BY_KIND = {
  generic,
  'brake-dynamometer': brakeDynamometer,
  'hydraulic-motor': hydraulicMotor,
  'drum-tipper': drumTipper,
  'counterbalance-hoist': counterbalanceHoist,
  'platform-lift': platformLift,
};

/** The kinds of rig. The lists of models and of simulators must have each of them, or they do not compile. */
export type RigKind = keyof typeof BY_KIND;

export const RIG_WORDING: ReadonlyMap<string, RigWording> = new Map(Object.entries(BY_KIND));

type FindingsOf<Rig> = Rig extends { findings: infer Own } ? Own : never;
type AllOf<Union> = (Union extends unknown ? (one: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

/** Every rig's findings, with each reason and code kept in the type. */
export const RIG_FINDINGS: AllOf<FindingsOf<(typeof BY_KIND)[RigKind]>> = Object.assign(
  {},
  ...[...RIG_WORDING.values()].map(({ findings }) => findings),
);
