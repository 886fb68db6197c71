import type { Bench } from '../../core/bench/bench.js';
import { parseBenchFile, type RigVocabulary } from '../../core/bench/bench-schema.js';
import type { RigKind } from '../../core/rigs/index.js';
import { field } from '../../core/schema.js';
import { findUnit } from '../../core/units.js';
import { metricUnit } from '../../core/wording/terms.js';
import { brakeDynamometer } from './brake-dynamometer/index.js';
import { counterbalanceHoist } from './counterbalance-hoist/index.js';
import { drumTipper } from './drum-tipper/index.js';
import { generic } from './generic/index.js';
import { hydraulicMotor } from './hydraulic-motor/index.js';
import { platformLift } from './platform-lift/index.js';
import { MOTION, type Rig } from './rig.js';

const MODELS: Readonly<Record<RigKind, Rig>> = {
  generic,
  'brake-dynamometer': brakeDynamometer,
  'hydraulic-motor': hydraulicMotor,
  'drum-tipper': drumTipper,
  'counterbalance-hoist': counterbalanceHoist,
  'platform-lift': platformLift,
};

export const RIGS: ReadonlyMap<string, Rig> = new Map(Object.entries(MODELS));

/** Whether a bench file's motion sensor is angular; undefined where it declares none. */
function declaresRotary(channels: unknown): boolean | undefined {
  for (const role of MOTION) {
    for (const [name, spec] of Object.entries(channels ?? {})) {
      if ((field(spec, 'role') ?? name) === role)
        return findUnit(String(field(spec, 'unit')))?.dimension.includes('rad');
    }
  }
  return undefined;
}

const vocabularyOf = (rig: Rig): RigVocabulary => ({
  ...rig,
  metricUnits(metric, channels) {
    const rotary = rig.rotary ?? declaresRotary(channels);
    return [...new Set((rotary === undefined ? [false, true] : [rotary]).map((is) => metricUnit(metric, is)))];
  },
});

export const VOCABULARIES: ReadonlyMap<string, RigVocabulary> = new Map(
  [...RIGS].map(([kind, rig]) => [kind, vocabularyOf(rig)]),
);

/** Reads a bench file. Its InputError lists every mistake, by line. */
export function parseBench(text: string, fileName: string): Bench {
  return parseBenchFile(text, fileName, VOCABULARIES);
}
