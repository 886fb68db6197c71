import { extname } from 'node:path';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { InputError } from '../../../core/errors.js';
import { openingDetailsSchema } from '../../../core/run/run.js';
import { validate } from '../../../core/schema.js';
import { UNIT_SYSTEMS } from '../../../core/site/laboratory-schema.js';
import { LANGUAGES } from '../../../core/wording/language.js';
import { MAX_PLOT_WIDTH, RUN_FILTERS } from '../api.js';
import type { Download } from './backend.js';

/** A body or a query. An unknown key is refused: a misspelt setting must not pass for a default. */
export function read<T>(schema: z.ZodType<T>, input: unknown): T {
  const outcome = validate(schema, input ?? {});
  if ('value' in outcome) return outcome.value;
  const lines = outcome.problems.map(({ path, message }) => `${path.join('.') || 'the request'}: ${message}`);
  throw new InputError(lines.slice(0, 10).join('\n'));
}

/** A form sends the fields that were left empty, too. */
export const readQuery = <T>(schema: z.ZodType<T>, query: unknown): T =>
  read(schema, Object.fromEntries(Object.entries(query ?? {}).filter(([, value]) => value !== '')));

const text = z.string().optional();
const flag = z.stringbool().optional();
const list = z.union([z.string().transform((one) => [one]), z.array(z.string())]).optional();
const seconds = z.coerce.number().optional();
const widthRule = `must be a whole number from 1 to ${MAX_PLOT_WIDTH}`;

const windowKeys = {
  from: seconds,
  to: seconds,
  width: z.coerce.number().int(widthRule).min(1, widthRule).max(MAX_PLOT_WIDTH, widthRule).optional(),
};
const documentKeys = { lang: z.enum(LANGUAGES).optional(), units: z.enum(UNIT_SYSTEMS).optional() };
const ordered = ({ from = -Infinity, to = Infinity }: { from?: number; to?: number }) => from < to;
const DISORDER = { path: ['from'], message: 'must be less than "to"' };

export const details = z.strictObject(openingDetailsSchema.shape);
export const start = details.extend({ fault: text });
export const plan = details.pick({ procedure: true, settings: true });
export const stop = z.strictObject({ wait: z.boolean().default(true) });
export const login = z.strictObject({ token: z.string() });
export const events = z.strictObject({ bench: text });
export const filter = z.partialRecord(z.enum(RUN_FILTERS), z.string());
export const window = z.strictObject(windowKeys).refine(ordered, DISORDER);
export const overlay = z.strictObject({ ...windowKeys, runs: z.string() }).refine(ordered, DISORDER);
export const document = z.strictObject(documentKeys);
export const issue = z.strictObject({ ...documentKeys, by: z.string(), reason: text });
export const analyse = z
  .strictObject({
    ...windowKeys,
    ...documentKeys,
    name: z.string(),
    bench: z.string(),
    procedure: text,
    set: list,
    map: list,
    readings: flag,
    sheet: text,
    rate: text,
    decimal: z.enum(['point', 'comma']).optional(),
    header_row: text,
    data_row: text,
    date_order: text,
    timezone: text,
    date: text,
    specimen: text,
    operator: text,
    pdf: flag,
  })
  .refine(ordered, DISORDER);

/** Aborts once the reply is sent or the client has gone. */
export function whileConnected(reply: FastifyReply): AbortSignal {
  const gone = new AbortController();
  reply.raw.once('close', () => gone.abort());
  return gone.signal;
}

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  '.pdf': 'application/pdf',
  '.zip': 'application/zip',
  '.xlsx': 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  '.csv': 'text/csv; charset=utf-8',
};

export function sendDownload(reply: FastifyReply, { name, bytes, body }: Download): FastifyReply {
  if (reply.raw.destroyed) {
    body.destroy();
    return reply.hijack();
  }
  const isPdf = extname(name) === '.pdf';
  // The page's policy would block the browser's own PDF viewer.
  if (isPdf) reply.header('content-security-policy', "frame-ancestors 'self'");
  return reply
    .type(MEDIA_TYPES[extname(name)])
    .header('content-length', bytes)
    .header('content-disposition', `${isPdf ? 'inline' : 'attachment'}; filename="${name.replace(/[^\w.-]/g, '-')}"`)
    .send(body);
}

/** Routes whose path holds `:name`. */
export interface Named {
  Params: { name: string };
}

/** Routes whose path holds `:bench`. */
export interface OnBench {
  Params: { bench: string };
}
