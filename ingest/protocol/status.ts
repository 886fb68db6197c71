import { z } from 'zod';
import { openingDetailsSchema } from '../../core/run/run.js';
import { identitySchema } from './claim.js';

const sourceSchema = z.object({
  name: z.string(),
  /** It publishes JSON or mapped topics, with no agent. */
  device: z.boolean(),
  /** On the recorder's clock. Null: not since the recorder started. */
  lastHeardUs: z.int().nullable(),
  /** It said that it was stopping. */
  ended: z.boolean(),
  /** Samples a second of its fastest channel, by their own times. */
  rate: z.number().nullable(),
  /** With the latest value, in `unit`; null for a missing cell. */
  channels: z.array(z.object({ name: z.string(), unit: z.string(), value: z.number().nullable() })),
  /** Its clock minus the recorder's, and the limit of that figure's error. Null until measured. */
  clockOffsetS: z.number().nullable(),
  clockErrorS: z.number().nullable(),
  missingFrames: z.int(),
  stampedOnArrival: z.boolean(),
  /** How its latest samples show that it goes by another bench file than the recorder. */
  disagreements: z.array(z.string()).default([]),
});

const runSchema = z.object({
  key: z.string(),
  openedBy: z.enum(['operator', 'trigger', 'replay']),
  state: z.enum(['open', 'waiting', 'analysing', 'failed']),
  startUs: z.int(),
  details: openingDetailsSchema,
  waitingFor: z.array(z.string()),
  /** In a long test: how many parts are sealed. */
  sealedParts: z.int().optional(),
});

export const triggerStatusSchema = z.object({
  /** The start condition, such as `speed above 100 rpm`. */
  start: z.string(),
  /** What its runs carry. Null while it is disarmed. */
  armed: openingDetailsSchema.nullable(),
});

const benchFileSchema = z.object({
  /** On the recorder's machine. */
  path: z.string(),
  /** Of the text in force. */
  sha256: z.string(),
  /** Why the file as it stands is not used, and the last good one is. */
  problem: z.string().nullable(),
  /** A good edit waits for the open run to end. */
  waiting: z.boolean(),
});

export const statusSchema = z.object({
  bench: z.string(),
  recorder: identitySchema,
  /** The recorder's clock. */
  timeUs: z.int(),
  /** False only in-process: a recorder that stands by answers no request. */
  recording: z.boolean(),
  /** Other recorders that want this bench. */
  rivals: z.array(identitySchema),
  /** Null from a recorder that does not follow its file. */
  benchFile: benchFileSchema.nullable().default(null),
  /** Not yet finished, newest first. */
  runs: z.array(runSchema),
  /** Null if the bench file has none. */
  trigger: triggerStatusSchema.nullable(),
  /** Most recently heard first. */
  sources: z.array(sourceSchema),
  /** Over all the recorder's benches. */
  setAside: z.object({ count: z.int(), latest: z.object({ topic: z.string(), reason: z.string() }).nullable() }),
  /** Why the journal takes no samples; null while it does. */
  journalProblem: z.string().nullable(),
});

export type BenchStatus = z.infer<typeof statusSchema>;
export type BenchFileStatus = z.infer<typeof benchFileSchema>;
export type SourceStatus = z.infer<typeof sourceSchema>;
export type RunStatus = z.infer<typeof runSchema>;
export type TriggerStatus = z.infer<typeof triggerStatusSchema>;
