import type { z } from 'zod';
import { ProtocolError } from './bytes.js';

/** Reads the JSON in a message. */
export function decodeJson<T>(bytes: Buffer, schema: z.ZodType<T>, maxBytes: number): T {
  if (bytes.length > maxBytes) throw new ProtocolError(`its JSON is longer than the limit of ${maxBytes} bytes`);
  let content: unknown;
  try {
    content = JSON.parse(bytes.toString());
  } catch {
    throw new ProtocolError('its JSON does not parse');
  }
  const { data, error } = schema.safeParse(content);
  if (error)
    throw new ProtocolError(`its JSON is wrong at "${error.issues[0].path.join('.')}": ${error.issues[0].message}`);
  return data;
}
