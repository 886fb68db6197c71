import { z } from 'zod';
import type { Part } from '../parts/part.js';
import { marksSchema } from './marks.js';

const label = z.string().min(1).max(200);

/** What a person says of a run when opening it. */
export const openingDetailsSchema = z.object({
  /** Absent: the bench's first procedure. */
  procedure: label.optional(),
  /** The procedure's parameters, with their units: `{ load: '3500N' }`. */
  settings: z.record(label, label).default({}),
  specimen: label.optional(),
  part_number: label.optional(),
  serial_number: label.optional(),
  /** The state that the item came in: new, worn, overhauled. */
  item_condition: label.optional(),
  customer: label.optional(),
  operator: label.optional(),
  campaign: label.optional(),
  /** Where the test departed from the method. */
  departures: z.string().max(4000).optional(),
  notes: z.string().max(4000).optional(),
});

/** Marks are times in a recording, so only a run that has been recorded can have them. */
export const runDetailsSchema = openingDetailsSchema.extend({ marks: marksSchema.optional() });

export type OpeningDetails = z.infer<typeof openingDetailsSchema>;
/** Only the recorder makes a run a part of a long test, so no schema takes that from a person. */
export type RunDetails = z.infer<typeof runDetailsSchema> & { readonly part?: Part };
