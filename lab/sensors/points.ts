import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { writeAtomicallySync } from '../../archive/storage/durable-files.js';
import type { Bench } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import { rawUnitOf, sensorOf } from './averaging.js';

// The points of a calibration that is not saved yet. The console and the command share them.

/** Yesterday's points are not those of today's calibration. */
const KEPT_MS = 12 * 3600_000;

/** The reading and its scatter are in the device's unit, and the reference in SI. */
const pointSchema = z.object({ at: z.iso.datetime(), reading: z.number(), sd: z.number(), reference: z.number() });
const fileSchema = z.object({ version: z.literal(1), sensor: z.string(), points: z.array(pointSchema) });

export type TakenPoint = z.infer<typeof pointSchema>;

/** Points hold only for the sensor, and the units, that they were taken with. */
function placeOf(data: string, bench: Bench, channel: string) {
  const { sensor, unit } = sensorOf(bench, channel);
  return {
    path: join(data, 'calibrating', `${bench.name}.${channel}.json`),
    sensor: JSON.stringify([sensor, unit.dimension, rawUnitOf(bench, channel).symbol]),
  };
}

export function readPoints(data: string, bench: Bench, channel: string): TakenPoint[] {
  const { path, sensor } = placeOf(data, bench, channel);
  if (!existsSync(path)) return [];
  try {
    const kept = fileSchema.parse(JSON.parse(readFileSync(path, 'utf8')));
    return kept.sensor === sensor ? kept.points.filter(({ at }) => Date.now() - Date.parse(at) < KEPT_MS) : [];
  } catch {
    throw new InputError(`the points in ${path} cannot be read; drop them with "calibrate ${channel} --discard"`);
  }
}

export function writePoints(data: string, bench: Bench, channel: string, points: readonly TakenPoint[]): void {
  const { path, sensor } = placeOf(data, bench, channel);
  if (points.length === 0) rmSync(path, { force: true });
  else writeAtomicallySync(path, JSON.stringify({ version: 1, sensor, points }), 0o644);
}
