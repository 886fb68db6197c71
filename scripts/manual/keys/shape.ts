// Reads the keys, types and defaults out of a zod schema. zod's own export cannot, since many of the schemas are built
// from the very content that they check. So they are read along a specimen file that shows each form of each key.
import { isDeepStrictEqual } from 'node:util';
import type { z } from 'zod';
import { field, HIDDEN } from '../../../core/schema.js';

type JsonType = 'string' | 'number' | 'boolean' | 'null' | 'object' | 'array';

export interface Shape {
  /** None: the specimen does not show what belongs here. */
  readonly types: readonly JsonType[];
  readonly keys?: Readonly<Record<string, Shape>>;
  /** Of a table, whose names are the writer's. */
  readonly entries?: Shape;
  readonly items?: Shape;
  readonly minItems?: number;
  readonly maxItems?: number;
  readonly values?: readonly unknown[];
  /** Its `values` are understood in capitals too. */
  readonly anyCase?: boolean;
  readonly pattern?: string;
  readonly unit?: string;
  readonly required?: boolean;
  readonly default?: unknown;
}

const SCALAR: readonly JsonType[] = ['string', 'number'];
const UNSEEN: Shape = { types: [] };

/** The shape that allows whatever any of `all` does. A limit or a default stays only if they agree on it. */
export function merged(all: readonly Shape[]): Shape {
  const seen = all.filter(({ types }) => types.length > 0);
  const having = (type: JsonType) => seen.filter(({ types }) => types.includes(type));
  const agreed = <K extends keyof Shape>(key: K, among = seen) =>
    among.every((one) => isDeepStrictEqual(one[key], among[0][key])) ? among[0]?.[key] : undefined;
  const inner = (key: 'entries' | 'items') =>
    seen.some((one) => one[key]) ? merged(seen.flatMap((one) => one[key] ?? [])) : undefined;
  const forms = seen.flatMap(({ keys }) => keys ?? []);
  const keyOf = (name: string): Shape => ({
    ...merged(forms.flatMap((keys) => keys[name] ?? [])),
    required: forms.every((keys) => keys[name]?.required),
  });
  const names = forms.flatMap(Object.keys);
  const listed = seen.length > 0 && seen.every(({ values }) => values);
  return {
    types: [...new Set(seen.flatMap(({ types }) => types))],
    keys: forms.length > 0 ? Object.fromEntries(names.map((name) => [name, keyOf(name)])) : undefined,
    entries: inner('entries'),
    items: inner('items'),
    minItems: agreed('minItems', having('array')),
    maxItems: agreed('maxItems', having('array')),
    values: listed ? [...new Set(seen.flatMap(({ values }) => values ?? []))] : undefined,
    anyCase: agreed('anyCase'),
    pattern: agreed('pattern', having('string')),
    unit: agreed('unit'),
    default: agreed('default'),
  };
}

function typesOf(content: unknown): readonly JsonType[] {
  if (content === undefined) return [];
  if (content === null) return ['null'];
  if (typeof content === 'object') return [Array.isArray(content) ? 'array' : 'object'];
  return typeof content === 'boolean' ? ['boolean'] : SCALAR;
}

const defOf = (schema: z.core.$ZodType) => (schema as z.core.$ZodTypes)._zod.def;

/** A default is held in SI, and shown as it would be written. */
function asWritten(value: unknown, { unit }: Shape): unknown {
  if (typeof value !== 'number' || unit === undefined) return value;
  if (unit !== '') return `${value} ${unit}`;
  return Number.isInteger(value) ? value : `${Number((100 * value).toPrecision(12))} %`;
}

function pipeShape({ in: first, out: second }: z.core.$ZodPipeDef, content: unknown): Shape {
  if (defOf(second).type === 'transform') return shapeOf(first, content);
  const [before, after] = [defOf(first), shapeOf(second, content)];
  if (before.type !== 'transform') {
    return after.types.includes('string') ? { ...after, types: shapeOf(first, content).types } : after;
  }
  // A preprocess: it tidies a word, or takes a short form such as the specimen's.
  return after.values
    ? { ...after, anyCase: true }
    : { ...after, types: [...new Set([...after.types, ...typesOf(content)])] };
}

function objectShape(shape: z.core.$ZodShape, content: unknown): Shape {
  const keys = Object.entries(shape).map(([name, schema]) => {
    const inner = shapeOf(schema, field(content, name));
    return [name, { ...inner, required: inner.required ?? true }];
  });
  return { types: ['object'], keys: Object.fromEntries(keys) };
}

/** The shapes of each of the specimen's entries, as one. */
const eachOf = (schema: z.core.$ZodType, content: unknown): Shape =>
  merged(
    [undefined, ...(typeof content === 'object' ? Object.values(content ?? {}) : [])].map((one) =>
      shapeOf(schema, one),
    ),
  );

export function shapeOf(schema: z.core.$ZodType, content?: unknown): Shape {
  const hidden = HIDDEN.get(schema);
  if (hidden && 'unit' in hidden) return { types: hidden.unit === '' ? SCALAR : ['string'], unit: hidden.unit };
  if (hidden) return content === undefined ? UNSEEN : shapeOf(hidden.schemaFor(content), content);
  const def = defOf(schema);
  const checks = (def.checks ?? []).map(
    ({ _zod }) => _zod.def as Partial<{ minimum: number; maximum: number; pattern: RegExp }>,
  );
  const check = <K extends keyof (typeof checks)[number]>(key: K) => checks.find((one) => key in one)?.[key];
  switch (def.type) {
    case 'pipe':
      return pipeShape(def, content);
    case 'optional':
      return { ...shapeOf(def.innerType, content), required: false };
    case 'nullable': {
      const inner = shapeOf(def.innerType, content);
      return { ...inner, types: [...inner.types, 'null'] };
    }
    case 'default':
    case 'prefault': {
      const inner = shapeOf(def.innerType, content);
      // A list or a table is left to the key's sentence.
      const isUntold = def.defaultValue === '' || typeof def.defaultValue === 'object';
      return { ...inner, required: false, default: isUntold ? undefined : asWritten(def.defaultValue, inner) };
    }
    case 'union':
      return merged(def.options.map((option) => shapeOf(option, content)));
    case 'object':
      // Only a table takes keys that it does not know.
      if (def.catchall) return objectShape(def.shape, content);
      return { types: ['object'], entries: merged(Object.values(objectShape(def.shape, content).keys ?? {})) };
    case 'record': {
      const [{ values }, entries] = [shapeOf(def.keyType), eachOf(def.valueType, content)];
      return {
        types: ['object'],
        ...(values ? { keys: Object.fromEntries(values.map((name) => [name, entries])) } : { entries }),
      };
    }
    case 'array':
      return {
        types: ['array'],
        items: eachOf(def.element, content),
        minItems: check('minimum'),
        maxItems: check('maximum'),
      };
    case 'tuple': {
      const { length } = def.items;
      return {
        types: ['array'],
        items: merged(def.items.map((item) => shapeOf(item))),
        minItems: length,
        maxItems: length,
      };
    }
    case 'enum':
      return { types: ['string'], values: Object.values(def.entries) };
    case 'literal':
      return { types: [typeof def.values[0] as JsonType], values: def.values };
    case 'string':
      return { types: ['string'], pattern: ((def as { pattern?: RegExp }).pattern ?? check('pattern'))?.source };
    case 'number':
    case 'boolean':
      return { types: [def.type] };
    case 'unknown':
      return { types: typesOf(content) };
    case 'never':
      return UNSEEN;
    default:
      throw new Error(
        `a zod ${def.type} cannot be described; the specimen may have a mistake at ${JSON.stringify(content)}`,
      );
  }
}
