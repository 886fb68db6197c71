import { z } from 'zod';
import { decodeJson } from './json.js';

const CLAIM_VERSION = 1;

export const identitySchema = z.object({
  /** New at each start. */
  id: z.string().max(64),
  host: z.string().max(255),
  pid: z.int(),
  startedUs: z.int(),
});

const claimSchema = z.object({
  recorder: identitySchema,
  state: z.enum(['claiming', 'recording', 'standby']),
  /** When it began to record the bench, or else to claim it. Between two in one state, the earlier has the bench. */
  sinceUs: z.int(),
  /** It has a run unfinished or a trigger armed. */
  busy: z.boolean(),
});

const messageSchema = claimSchema.extend({ version: z.literal(CLAIM_VERSION) });

export type RecorderIdentity = z.infer<typeof identitySchema>;
export type Claim = z.infer<typeof claimSchema>;

export const recorderName = ({ host, pid }: RecorderIdentity): string => `process ${pid} on ${host}`;

export const encodeClaim = (claim: Claim): string => JSON.stringify({ version: CLAIM_VERSION, ...claim });

export const decodeClaim = (payload: Buffer): Claim => decodeJson(payload, messageSchema, 2048);
