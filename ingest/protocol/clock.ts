import { z } from 'zod';
import { decodeJson } from './json.js';

const CLOCK_VERSION = 1;
const MAX_BYTES = 1024;
/** Further than this from the fine timer, the system's clock has been set or slewed. */
const SLACK_MS = 3;

let originMs = performance.timeOrigin;

/** The system's clock in whole microseconds since 1970. `Date.now()` alone has only milliseconds. */
export function nowUs(): number {
  const [wallMs, elapsedMs] = [Date.now() + 0.5, performance.now()];
  // Read again, because a pause between the two readings looks like a step too.
  if (Math.abs(originMs + elapsedMs - wallMs) > SLACK_MS && Date.now() - wallMs < 1) originMs = wallMs - elapsedMs;
  return Math.round((originMs + elapsedMs) * 1000);
}

const pingSchema = z.object({ version: z.literal(CLOCK_VERSION), sentUs: z.int() });
const clockSchema = pingSchema.extend({ boot: z.string(), timeUs: z.int().nonnegative() });

export const encodePing = (sentUs: number): string => JSON.stringify({ version: CLOCK_VERSION, sentUs });

/** An agent's answer: the ping, with its boot and the time on its clock added. */
export const answerPing = (ping: Buffer, boot: string, timeUs: number): string =>
  JSON.stringify({ ...decodeJson(ping, pingSchema, MAX_BYTES), boot, timeUs });

export const decodeClock = (payload: Buffer) => decodeJson(payload, clockSchema, MAX_BYTES);
