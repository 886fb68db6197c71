import { z } from 'zod';
import { CHANNEL_NAME } from '../../../core/bench/channels.js';
import { InputError, quote } from '../../../core/errors.js';
import { formatVersion, word } from '../../../core/schema.js';
import { parseYamlFile } from '../../../core/yaml-file.js';
import type { Tags } from './source.js';

export const HISTORY_MAPPING_VERSION = 1;

/** As a tag's value: series that differ in this tag are one sensor at different times. */
export const ANY = '*';

/** Where a person says that a channel is. */
export interface Place {
  /** From a flag: a field, MEASUREMENT.FIELD, or a measurement that has one field. */
  readonly name?: string;
  readonly measurement?: string;
  readonly field?: string;
  readonly tags?: Tags;
  readonly unit?: string;
}

export interface HistoryMapping {
  readonly database?: string;
  readonly retention_policy?: string;
  readonly measurement?: string;
  readonly tags: Tags;
  /** Null leaves a channel out. */
  readonly channels: Readonly<Record<string, Place | null>>;
}

const CHANNEL_RULE = "a channel's name has only lower-case letters, digits and _";
const tags = z.record(z.string(), word).default({});
const place = z.strictObject({ measurement: word.optional(), field: word.optional(), tags, unit: word.optional() });

const fileSchema = z.strictObject({
  version: formatVersion(HISTORY_MAPPING_VERSION),
  database: word.optional(),
  retention_policy: word.optional(),
  measurement: word.optional(),
  tags,
  channels: z.record(z.string().regex(CHANNEL_NAME, CHANNEL_RULE), place.nullable()).default({}),
});

export const parseMappingFile = (text: string, fileName: string): HistoryMapping =>
  parseYamlFile(text, fileName, () => fileSchema);

/** Splits at each `mark` that has no backslash before it. The parts keep their backslashes. */
function split(text: string, mark: string): string[] {
  const parts = [''];
  for (const [token] of text.matchAll(/\\[,=:\\]|./gs)) {
    if (token === mark) parts.push('');
    else parts[parts.length - 1] += token;
  }
  return parts;
}

const plain = (text: string): string => text.replace(/\\([,=:\\])/g, '$1');

/** A name or a tag's value as a flag must spell it. */
export const escaped = (text: string): string => text.replace(/[,=:\\]/g, '\\$&');

export function parseTags(pairs: readonly string[], flag = '--tag'): Tags {
  const entries = pairs.map((pair) => {
    const [tag, ...value] = split(pair, '=');
    if (tag === '' || value.length === 0) throw new InputError(`${flag}: ${quote(pair)} must be TAG=VALUE`);
    return [plain(tag), plain(value.join('='))];
  });
  const twice = entries.find(([tag], i) => entries.findIndex(([other]) => other === tag) < i);
  if (twice) throw new InputError(`${flag} gives the tag ${quote(twice[0])} twice; keep one`);
  return Object.fromEntries(entries);
}

/** Reads each `--map CHANNEL=NAME[,TAG=VALUE]...[:UNIT]`. */
export function parsePlaces(flags: readonly string[]): HistoryMapping['channels'] {
  const places = new Map<string, Place | null>();
  for (const flag of flags) {
    const [, channel, target] = /^([^=]*)=(.+)$/s.exec(flag) ?? [];
    if (target === undefined) {
      throw new InputError(`--map ${quote(flag)} must be like speed=rpm:rpm or speed=value,topic=rig/speed:rpm`);
    }
    if (!CHANNEL_NAME.test(channel)) throw new InputError(`--map ${quote(flag)}: ${CHANNEL_RULE}`);
    if (places.has(channel)) throw new InputError(`--map gives ${channel} twice; keep one`);
    const parts = split(target, ':');
    const unit = parts.length > 1 ? parts.pop() : undefined;
    const [name, ...pairs] = split(parts.join(':'), ',');
    places.set(channel, target === '-' ? null : { name: plain(name), tags: parseTags(pairs, '--map'), unit });
  }
  return Object.fromEntries(places);
}
