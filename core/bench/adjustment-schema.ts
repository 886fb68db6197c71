import { z } from 'zod';
import { parsed, word } from '../schema.js';
import { parseDifference } from '../units.js';

// What `zero` and `calibrate` write beside a channel's conversion.

export const MAX_CALIBRATION_POINTS = 50;

const stamp = {
  at: z.iso.datetime({ error: 'must be a time in UTC, like 2026-03-31T08:15:00Z' }),
  by: word.optional(),
};

/** `expected` holds the channel's unit. */
export const zeroedSchema = (expected: readonly string[]) =>
  z.strictObject({ ...stamp, tare: parsed((text) => parseDifference(text, expected)) });

export const calibratedSchema = z.strictObject({
  ...stamp,
  against: word,
  points: z
    .array(z.tuple([word, word], { error: 'must be a list of two, like [512 counts, 100 bar]' }))
    .min(2, 'needs at least two points')
    .max(MAX_CALIBRATION_POINTS, `has more than the limit of ${MAX_CALIBRATION_POINTS} points`),
});
