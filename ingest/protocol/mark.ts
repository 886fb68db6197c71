import { z } from 'zod';
import { type Finding, finding } from '../../core/run/findings.js';
import { type OpeningDetails, openingDetailsSchema } from '../../core/run/run.js';
import { FINDING_WORDING, type FindingReason } from '../../core/wording/findings/index.js';

/** Opens or closes a run of the source's own. The closing mark repeats the opening one, so their order is free. */
export interface RunMark {
  readonly startUs: number;
  /** Null opens the run. */
  readonly endUs: number | null;
  readonly details: OpeningDetails;
  /** What the source noticed and its samples cannot show. */
  readonly findings: readonly Finding[];
}

const quantity = z.object({ value: z.number(), unit: z.string() });

const findingSchema = z
  .object({
    reason: z.enum(Object.keys(FINDING_WORDING) as FindingReason[]),
    channel: z.string().nullable().default(null),
    effect: z.enum(['invalid', 'inconclusive', 'reported']),
    details: z.record(z.string(), z.union([z.string(), z.number(), quantity])).default({}),
  })
  .transform(({ reason, ...rest }) => finding(reason, rest));

export const markSchema: z.ZodType<RunMark> = z
  .object({
    startUs: z.int().nonnegative(),
    endUs: z.int().nullable(),
    details: openingDetailsSchema,
    findings: z.array(findingSchema).default([]),
  })
  .refine(({ startUs, endUs }) => endUs === null || endUs >= startUs, 'the run ends before it starts');
