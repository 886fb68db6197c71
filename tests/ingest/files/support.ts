import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseUnit } from '../../../core/units.js';
import { readRecording } from '../../../ingest/files/index.js';
import { tempFolder } from '../../support/temp.js';

/** As much of a bench as a reader looks at. */
export const benchWith = (channels = {}) => ({
  name: 'test',
  computed: new Map(),
  channels: new Map(Object.entries(channels).map(([name, spec]) => [name, { ...spec, unit: parseUnit(spec.unit) }])),
});

export function fileOf(content) {
  const path = join(tempFolder(), 'run.csv');
  writeFileSync(path, content);
  return path;
}

export const read = (content, map = [], bench = benchWith()) => readRecording(fileOf(content), { bench, map });

/** Each channel as `[time, value]` pairs, rid of the last bits that unit conversion leaves. */
export const samplesOf = ({ recording }) =>
  Object.fromEntries(
    [...recording.channels].map(([name, { time, values }]) => [
      name,
      [...time].map((t, i) => [t, Number(values[i].toPrecision(12))]),
    ]),
  );

export const readWith = (content, options = {}) => readRecording(fileOf(content), { bench: benchWith(), ...options });
