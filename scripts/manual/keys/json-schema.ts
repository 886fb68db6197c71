import { SCHEMA_MARK } from '../../../lab/site/editor-schemas.js';
import type { Described } from './described.js';

export type JsonSchema = Record<string, unknown>;

const withoutLinks = (markdown: string): string => markdown.replace(/\[([^[\]]+)\]\([^)]+\)/g, '$1');

/** JSON Schema has no flag for case. A rig's name may also have blanks or `_` for its hyphens. */
export function anyCasePattern(words: readonly unknown[]): string {
  const letters = words.join('|').replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`);
  return `^\\s*(${letters.replaceAll('-', '[-_\\s]+')})\\s*$`;
}

export function jsonSchemaOf(one: Described): JsonSchema {
  const { says, types, keys, entries, items, values, anyCase, offers, names, unit } = one;
  const required = Object.keys(keys ?? {}).filter((name) => keys?.[name].required);
  const properties = keys && Object.entries(keys).map(([name, key]) => [name, jsonSchemaOf(key)]);
  const inUnit = unit ?? items?.unit;
  const suggested = anyCase ? values : offers;
  return {
    description: says && withoutLinks(says) + (inUnit ? ` Give a unit: ${inUnit}, or another of its kind.` : ''),
    type: types.length === 1 ? types[0] : types,
    default: one.default,
    enum: anyCase ? undefined : values,
    pattern: anyCase && values ? anyCasePattern(values) : one.pattern,
    patternErrorMessage: anyCase ? `Must be one of ${values?.join(', ')}.` : undefined,
    examples: suggested?.length ? suggested : undefined,
    properties: properties && Object.fromEntries(properties),
    required: required.length > 0 ? required : undefined,
    propertyNames: names && { pattern: names.source },
    additionalProperties: entries ? jsonSchemaOf(entries) : keys && false,
    items: items && jsonSchemaOf(items),
    minItems: one.minItems,
    maxItems: one.maxItems,
  };
}

/** Draft 7 is the one that editors know best. */
export function schemaFile(title: string, schema: JsonSchema): string {
  const file = { $schema: 'http://json-schema.org/draft-07/schema#', $comment: SCHEMA_MARK, title, ...schema };
  return `${JSON.stringify(file, null, 1)}\n`;
}
