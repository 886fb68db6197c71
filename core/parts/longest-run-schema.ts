import { z } from 'zod';
import { LONGEST_RUN } from './part.js';

export const longestRunSchema = z
  .strictObject({
    values: z.int().min(20_000).max(200e6).default(LONGEST_RUN.values),
    events: z.int().min(20).max(100_000).default(LONGEST_RUN.events),
  })
  .prefault({});
