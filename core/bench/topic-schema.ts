import { z } from 'zod';
import { InputError, quote } from '../errors.js';
import { dependent, field, parsed } from '../schema.js';
import { checkDimension, parseUnit } from '../units.js';
import { knownChannels } from './trigger-schema.js';

const MAX_TOPICS = 128;
const MAX_WORDS = 64;
const PROTOCOL_TOPIC = /^benchcert\/[^/]*\/((json|run|recorder)$|(frames|receipts|replies|pings|clocks)\/)/;

/** A topic on which a device already publishes one of the bench's channels. */
export interface TopicSpec {
  readonly topic: string;
  readonly channel: string;
  /** The keys that lead to the value in a JSON payload. Empty: the payload is the bare value. */
  readonly path: readonly string[];
  /** The keys that lead to the sample's time. Absent: it is stamped on arrival. */
  readonly time?: readonly string[];
  /** What the device sends, where that is not the bench file's unit. */
  readonly unit?: string;
  /** What each word that the device sends stands for, by the word in lower case. */
  readonly values?: ReadonlyMap<string, number>;
}

/** `$.ANALOG.values[0]`, with or without the `$.`; a key with a dot in it goes like `['a.b']`. */
function parsePath(text: string): string[] {
  const rest = text.replace(/^\$(?=$|[.[])/, '');
  const steps = [...rest.matchAll(/(?:^|\.)([^.[\]*]+)|\[(\d+)\]|\[(['"])(.*?)\3\]/gy)];
  if (steps.map(([step]) => step).join('') !== rest) {
    throw new InputError(`${quote(text)} is not a JSON path; write it like sensor.values[0]`);
  }
  return steps.map(([, key, index, , quoted]) => key ?? index ?? quoted);
}

function parseTopic(text: string): string {
  if (!/^[^+#\p{Cc}]{1,256}$/u.test(text) || text.startsWith('$')) {
    throw new InputError(`${quote(text)} must name one topic, in at most 256 characters, with no +, # or leading $`);
  }
  if (PROTOCOL_TOPIC.test(text)) throw new InputError(`${quote(text)} is one of benchcert's own topics`);
  return text;
}

const lowered = (word: string): string => word.trim().toLowerCase();

const wordValues = z
  .record(
    z.string(),
    z.preprocess(
      (written) => (typeof written === 'boolean' ? Number(written) : written),
      parsed((text) => {
        const value = Number(text.trim() || Number.NaN);
        if (!Number.isFinite(value)) throw new InputError(`${quote(text)} must be a plain number, such as 1 or 0`);
        return value;
      }),
    ),
  )
  .refine((table) => Object.keys(table).length > 0, 'needs words, like { open: 1, closed: 0 }')
  .refine((table) => Object.keys(table).length <= MAX_WORDS, `has more than the limit of ${MAX_WORDS} words`)
  .refine(
    (table) => new Set(Object.keys(table).map(lowered)).size === Object.keys(table).length,
    'has a word twice; upper and lower case count as the same',
  )
  .transform((table) => new Map(Object.entries(table).map(([word, value]) => [lowered(word), value])));

/** `channels` is that section of the bench file, as written. */
export function topicsSchema(channels: unknown) {
  const known = knownChannels(channels);
  const mapping = dependent((content): z.ZodType<TopicSpec> => {
    const channel = String(field(content, 'channel'));
    const unit = parsed((text) => {
      if (field(field(channels, channel), 'conversion')) {
        throw new InputError(`${channel} has a conversion, so the device sends raw readings; leave the unit out`);
      }
      const units = known.get(channel) ?? [];
      if (units.length > 0) checkDimension(parseUnit(text), units, quote(text));
      return parseUnit(text).symbol;
    });
    return z.strictObject({
      topic: parsed(parseTopic),
      channel: z.enum([...known.keys()]),
      path: parsed(parsePath).default([]),
      time: parsed(parsePath).optional(),
      unit: unit.optional(),
      values: wordValues.optional(),
    });
  });
  return z
    .array(mapping)
    .max(MAX_TOPICS, `has more than the limit of ${MAX_TOPICS} topics`)
    .refine((all) => new Set(all.map(({ channel }) => channel)).size === all.length, 'maps a channel twice');
}
