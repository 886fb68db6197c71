import { z } from 'zod';
import { InputError, quote } from './errors.js';
import { parseQuantity } from './units.js';

/** What a transform hides from whoever describes the schema: a quantity's unit, or the schema that it hands over to. */
export type Hidden = { readonly unit: string } | { schemaFor(content: unknown): z.ZodType };

/** By the schema that feeds the transform. The JSON Schemas and the manual's tables of keys are generated with it. */
export const HIDDEN = new WeakMap<z.core.$ZodType, Hidden>();

/** Any content, for a transform that checks it against `schemaFor(content)`. */
export function checkedLater(schemaFor: (content: unknown) => z.ZodType): z.ZodUnknown {
  const content = z.unknown();
  HIDDEN.set(content, { schemaFor });
  return content;
}

/** A YAML scalar read by `parse`, whose InputError becomes an issue at that place. `unit` is that of a quantity. */
export function parsed<T>(parse: (text: string) => T, unit?: string) {
  const scalar = z.union([z.string(), z.number()], {
    error: ({ input }) => (input === undefined ? 'is missing' : 'must be a single value'),
  });
  if (unit !== undefined) HIDDEN.set(scalar, { unit });
  return scalar.transform((input, context): T => {
    try {
      return parse(String(input));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.addIssue({ code: 'custom', message: error.message });
      return z.NEVER;
    }
  });
}

function bounded(unit: string, allowed: (value: number) => boolean, demand: string) {
  return parsed((text) => {
    const { value } = parseQuantity(text, unit);
    if (!allowed(value)) throw new InputError(`${quote(text)} must be ${demand}`);
    return value;
  }, unit);
}

/** A quantity of the same dimension as `unit`, read into SI. With `''`, a pure number or a percentage. */
export const quantity = (unit: string) => parsed((text) => parseQuantity(text, unit).value, unit);
export const positive = (unit: string) => bounded(unit, (value) => value > 0, 'greater than zero');
export const nonNegative = (unit: string) => bounded(unit, (value) => value >= 0, 'zero or more');
export const fraction = bounded('', (value) => value > 0 && value <= 1, 'above 0 % and at most 100 %');
export const count = bounded('', (value) => Number.isInteger(value) && value >= 0, 'a whole number');

/** A name or a label, which YAML may have read as a number. */
export const word = parsed((text) => text);

export const text = z.union([z.string().min(1), z.strictObject({ en: z.string(), es: z.string() })], {
  error: ({ input }) => (input === undefined ? 'is missing' : 'must be text, or one text each under en and es'),
});

/** The `version` key that every file format starts with. */
export const formatVersion = <V extends number>(version: V) =>
  z.literal(version, {
    error: ({ input }) =>
      input === undefined
        ? `is missing; start the file with "version: ${version}"`
        : input === String(version)
          ? 'is a number, so leave out the quotes'
          : `is ${JSON.stringify(input)}, but this benchcert reads version ${version}; a newer file needs a newer benchcert`,
  });

export interface Problem {
  readonly path: readonly PropertyKey[];
  readonly message: string;
}

const KINDS: Readonly<Record<string, string>> = {
  object: 'a set of keys and values',
  record: 'a set of keys and values',
  array: 'a list',
  tuple: 'a list',
  string: 'text',
  boolean: 'true or false',
};

function plainWords(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return 'is missing';
  if (issue.code === 'invalid_type') return `must be ${KINDS[issue.expected] ?? `a ${issue.expected}`}`;
  if (issue.code === 'invalid_value') return `${quote(String(issue.input))} is not one of ${issue.values.join(', ')}`;
  if (issue.code === 'invalid_key') return issue.issues[0].message;
  return undefined;
}

/** Validates, and gives either the value or every problem in plain words. */
export function validate<T>(schema: z.ZodType<T>, input: unknown): { value: T } | { problems: Problem[] } {
  const outcome = schema.safeParse(input, { error: plainWords });
  if (outcome.success) return { value: outcome.data };
  const problems = outcome.error.issues.flatMap((issue): Problem[] =>
    issue.code === 'unrecognized_keys'
      ? issue.keys.map((key) => ({ path: [...issue.path, key], message: 'is not a known key; check its spelling' }))
      : [issue],
  );
  return { problems };
}

/** A key of content that has not been validated yet. */
export const field = (content: unknown, key: string): unknown => (content as Record<string, unknown> | null)?.[key];

/** Builds a schema from the very value it checks, so that one bad key doesn't hide the errors in the others. */
export function dependent<T>(schemaFor: (content: unknown) => z.ZodType<T>) {
  return checkedLater(schemaFor).transform((content, context): T => {
    const outcome = validate(schemaFor(content), content);
    if ('value' in outcome) return outcome.value;
    for (const { path, message } of outcome.problems) context.addIssue({ code: 'custom', path: [...path], message });
    return z.NEVER;
  });
}

/** Keys of the writer's choosing, in the order written. `schemaOf` gives each its schema, or says what is wrong with it. */
export function tableOf<T>(
  schemaOf: (name: string, content: unknown) => z.ZodType<T> | string,
  most = Infinity,
  noun = 'entries',
) {
  return dependent((content): z.ZodType<Map<string, T>> => {
    const written = typeof content === 'object' && !Array.isArray(content) ? Object.entries(content ?? {}) : [];
    const refusal = <R>(message: string) => z.custom<R>(() => false, message);
    if (written.length > most) return refusal<Map<string, T>>(`has more than the limit of ${most} ${noun}`);
    const shape = written.map(([name, entry]) => {
      const schema = schemaOf(name, entry);
      return [name, typeof schema === 'string' ? refusal(schema) : schema];
    });
    return z
      .object(Object.fromEntries(shape))
      .transform((entries) => new Map(Object.entries(entries) as [string, T][]));
  });
}
