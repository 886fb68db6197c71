import { z } from 'zod';
import { openingDetailsSchema } from '../../core/run/run.js';
import { decodeJson } from './json.js';
import { statusSchema, triggerStatusSchema } from './status.js';

export const CONTROL_VERSION = 1;
export const MAX_CONTROL_BYTES = 64 * 1024;
const MAX_REPLY_BYTES = 4 * 1024 * 1024;

const version = z.literal(CONTROL_VERSION);
/** Chosen by the sender. A request may be sent any number of times under one id, and acts once. */
const id = z.string().regex(/^[A-Za-z0-9-]{8,64}$/);

/** Other unknown keys are dropped, but a sender must not believe that its marks were kept. */
const details = openingDetailsSchema.extend({
  marks: z.never('a run can be marked only once it is recorded, with "benchcert amend"').optional(),
});

const words = z.string().trim().min(1);
const verdict = z.enum(['pass', 'fail', 'inconclusive', 'invalid', 'none']);

const requestSchema = z.discriminatedUnion('action', [
  z.object({ version, id, action: z.literal('start'), details }),
  z.object({ version, id, action: z.literal('stop'), wait: z.boolean().default(true) }),
  z.object({ version, id, action: z.literal('abandon'), reason: words, by: words }),
  z.object({ version, id, action: z.literal('arm'), details }),
  z.object({ version, id, action: z.literal('disarm') }),
  z.object({ version, id, action: z.literal('status') }),
]);

const replySchema = z.discriminatedUnion('status', [
  z.object({ status: z.literal('open'), key: z.string(), startUs: z.int() }),
  z.object({ status: z.literal('waiting'), sources: z.array(z.string()), why: z.string().optional() }),
  z.object({ status: z.literal('analysing') }),
  z.object({
    status: z.literal('finished'),
    id: z.string(),
    verdict,
    certificate: z.string().nullable(),
    test: z.string().optional(),
    // An older recorder sends neither, and an older client drops both.
    reasons: z.array(z.string()).optional(),
    simulated: z.boolean().optional(),
  }),
  z.object({ status: z.literal('abandoned'), id: z.string().nullable(), verdict: verdict.nullable() }),
  z.object({ status: z.literal('trigger'), trigger: triggerStatusSchema }),
  z.object({ status: z.literal('report'), report: statusSchema }),
  z.object({ status: z.literal('error'), message: z.string() }),
]);

export type RunRequest = z.infer<typeof requestSchema>;
export type RunReply = z.infer<typeof replySchema>;

export const decodeRequest = (payload: Buffer): RunRequest => decodeJson(payload, requestSchema, MAX_CONTROL_BYTES);

export const encodeReply = (reply: RunReply): string => JSON.stringify({ version: CONTROL_VERSION, ...reply });

export const decodeReply = (payload: Buffer): RunReply =>
  decodeJson(payload, replySchema.and(z.object({ version })), MAX_REPLY_BYTES);
