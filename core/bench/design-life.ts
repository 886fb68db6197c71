import { z } from 'zod';
import { count, dependent, field, positive } from '../schema.js';
import type { Bench } from './bench.js';

const cycles = count.refine((value) => value > 0, 'must be greater than zero');

/** `parameters.design_life`: a number of cycles, or `{ cycles, hours }` with either or both. */
export const designLife = dependent((content) =>
  z.preprocess(
    () => (typeof content === 'object' ? content : { cycles: content }),
    z.strictObject({ cycles: cycles.optional(), hours: positive('s').optional() }),
  ),
);

export interface DesignLife {
  readonly cycles: number | null;
  readonly seconds: number | null;
}

export function designLifeOf({ parameters }: Bench): DesignLife {
  const { data } = designLife.optional().safeParse(field(parameters, 'design_life'));
  return { cycles: data?.cycles ?? null, seconds: data?.hours ?? null };
}
