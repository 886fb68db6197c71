import { z } from 'zod';
import { InputError, quote } from '../errors.js';
import { checkedLater, dependent, field, type Problem, parsed, validate } from '../schema.js';
import { fromSi, parseDifference, splitQuantity, toSi, type Unit } from '../units.js';
import type { Figure } from './bench.js';

type Path = Figure['path'];

/** A figure is moved by this share of its size: far above rounding, and too little to change which samples are used. */
export const FIGURE_STEP = 1e-6;

const isTable = (content: unknown): content is Record<string, unknown> =>
  typeof content === 'object' && content !== null;

/** A table of configurations may have one called `value`, but that entry is then a table itself. */
const isFigure = (content: unknown): boolean =>
  [field(content, 'value'), field(content, 'accuracy')].some((entry) => entry !== undefined && !isTable(entry));

/** A copy, with `change` applied to each entry of a list or a table. */
function mapEntries(content: unknown, change: (entry: unknown, key: string | number) => unknown): unknown {
  if (Array.isArray(content)) return content.map(change);
  if (!isTable(content)) return content;
  return Object.fromEntries(Object.entries(content).map(([key, entry]) => [key, change(entry, key)]));
}

function replaced(content: unknown, [step, ...rest]: Path, value: string): unknown {
  if (step === undefined) return value;
  return mapEntries(content, (entry, key) => (key === step ? replaced(entry, rest, value) : entry));
}

/** The parameters with one figure a step up or down, and that step in SI. */
export function moveFigure(parameters: unknown, { path, value, unit, accuracy }: Figure, way: 1 | -1) {
  const step = way * FIGURE_STEP * (Math.abs(value) || accuracy);
  return { step, parameters: replaced(parameters, path, `${fromSi(value + step, unit)} ${unit.symbol}`) };
}

/** A sum of parts such as `0.5 % + 1 mm`, in SI. */
export function parseLimit(text: string, { number, unit }: { number: number; unit: Unit }): number {
  const parts = text.replace(/^\s*±/, '').split(/\s\+\s/);
  const sizes = parts.map((part) => {
    const [, share, ofValue] = /^(.*%)\s*((?:of\s+)?(?:value|reading))?\s*$/i.exec(part) ?? [];
    if (share === undefined) {
      if (part.includes('%')) throw new InputError(`${quote(part)} must be a share of the value, such as 1 %`);
      return parseDifference(part, [unit.symbol]);
    }
    const size = parseDifference(share, ['']);
    if (unit.symbol === '%' && !ofValue) {
      throw new InputError(`${quote(part)} is ambiguous; write "${share.trim()} of value", or ${size} for points`);
    }
    return size * Math.abs(number * unit.factor);
  });
  return sizes.reduce((sum, size) => sum + size);
}

const quantityAsWritten = parsed(splitQuantity);

export const figureSchema = dependent((content) => {
  const { data: value } = quantityAsWritten.safeParse(field(content, 'value'));
  return z.strictObject({
    value: quantityAsWritten,
    accuracy: parsed((text) => (value ? parseLimit(text, value) : 0)),
  });
});

/** Takes the accuracies out of `content`, adding to `figures` and `problems`. */
function plainValues(content: unknown, path: Path, figures: Figure[], problems: Problem[]): unknown {
  if (path.length === 0 || !isFigure(content)) {
    return mapEntries(content, (entry, key) => plainValues(entry, [...path, key], figures, problems));
  }
  const outcome = validate(figureSchema, content);
  if ('problems' in outcome) {
    problems.push(...outcome.problems.map((problem) => ({ ...problem, path: [...path, ...problem.path] })));
  } else if (outcome.value.accuracy > 0) {
    const { number, unit } = outcome.value.value;
    figures.push({ path, value: toSi(number, unit), unit, accuracy: outcome.value.accuracy });
  }
  return field(content, 'value');
}

/** A rig's section, in which any quantity may be `{ value, accuracy }`. The rig's own schema sees plain values only. */
export function parametersSchema(rigSchema: z.ZodType) {
  return checkedLater(() => rigSchema).transform((content, context) => {
    const [figures, problems]: [Figure[], Problem[]] = [[], []];
    const parameters = plainValues(content, [], figures, problems);
    const outcome = validate(rigSchema, parameters);
    if ('problems' in outcome) {
      const said = new Set(problems.map(({ path }) => path.join('.')));
      problems.push(...outcome.problems.filter(({ path }) => !said.has([...path, 'value'].join('.'))));
    } else {
      const moves = (figure: Figure, way: 1 | -1) =>
        rigSchema.safeParse(moveFigure(parameters, figure, way).parameters).success;
      for (const { path } of figures.filter((figure) => !moves(figure, 1) && !moves(figure, -1))) {
        problems.push({ path: [...path, 'accuracy'], message: 'is only for a measured figure, and this one is exact' });
      }
    }
    for (const { path, message } of problems) context.addIssue({ code: 'custom', path: [...path], message });
    return { parameters, figures };
  });
}
