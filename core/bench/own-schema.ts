// A bench file's constants and computed channels.
import { z } from 'zod';
import { InputError } from '../errors.js';
import { isReserved } from '../formula/check.js';
import { isThermal, kindOf, symbolOf } from '../formula/dimension.js';
import { evaluateNumber } from '../formula/evaluate.js';
import type { Expression } from '../formula/expression.js';
import { dependent, field, parsed, tableOf, text } from '../schema.js';
import { checkDimension, findUnit, parseQuantity, parseUnit, splitQuantity } from '../units.js';
import type { Figure } from './bench.js';
import { CHANNEL_NAME, isCommand, STANDARD_CHANNELS } from './channels.js';
import { parseLimit } from './figure-schema.js';
import {
  attempt,
  type BenchNames,
  checkAmount,
  fittingUnit,
  isTable,
  ownField,
  parametersIn,
  valueText,
} from './names.js';
import type { ComputedSpec, Constant } from './own.js';

export const MAX_DEFINITIONS = 64;

/** Why a name cannot be that of a constant, a window or a metric. Undefined if it can. */
export function nameProblem(name: string, taken: readonly string[] = []): string | undefined {
  if (!CHANNEL_NAME.test(name))
    return 'is not a name: start with a lower-case letter, and go on with those, digits or _, up to 40';
  return isReserved(name) || taken.includes(name) || name in {} ? 'is a name that is taken; choose another' : undefined;
}

/** A formula of constants and the rig's parameters, as the file gives them. NaN if it needs anything else. */
export function fixedValue(
  names: BenchNames,
  expression: Expression,
  other?: (name: string) => number | undefined,
): number {
  const lookUp = (name: string): number => {
    const constant = ownField(field(names.file, 'constants'), name);
    const written = constant ?? new Map(parametersIn(field(names.file, 'parameters'))).get(name);
    return written === undefined
      ? Number.NaN
      : fixedValue(names, checkAmount(valueText(written), names.fixed).expression);
  };
  return evaluateNumber(expression, (leaf) =>
    'figure' in leaf ? (other?.(leaf.figure) ?? lookUp(leaf.figure)) : Number.NaN,
  );
}

function constantSchema(names: BenchNames, name: string): z.ZodType<Constant> {
  const value = parsed((written) => {
    const { kind } = names.constants.own(name);
    const value = fixedValue(names, checkAmount(written, names.fixed).expression);
    if (!Number.isFinite(value)) throw new InputError('has no finite value; look for a division by zero');
    return { text: written, value, unit: symbolOf(kind), accuracy: 0 };
  });
  return dependent((content) => {
    if (!isTable(content)) return value;
    const accuracy = parsed((written) => {
      const quantity = attempt(() => splitQuantity(valueText(content)));
      if (!quantity)
        throw new InputError('is only for a plain quantity; a formula takes the accuracies of what it names');
      return parseLimit(written, quantity);
    });
    return z
      .strictObject({ value, accuracy: accuracy.default(0) })
      .transform((one) => ({ ...one.value, accuracy: one.accuracy }));
  });
}

export const constantsSchema = (names: BenchNames) =>
  tableOf((name) => nameProblem(name, names.channelNames) ?? constantSchema(names, name), MAX_DEFINITIONS);

/** The rig's parameters, as formulas name them. */
export const parameterConstants = (parameters: unknown, figures: readonly Figure[]): [string, Constant][] =>
  parametersIn(parameters).map(([name, written]) => {
    const accuracy = figures.find(({ path }) => path.join('.') === name)?.accuracy ?? 0;
    return [name, { ...parseQuantity(String(written)), text: String(written), accuracy }];
  });

export function computedSchema(names: BenchNames, name: string, content: unknown): z.ZodType<ComputedSpec> {
  const role = String(field(content, 'role') ?? name);
  const standard = STANDARD_CHANNELS.get(role)?.units;
  const kind = attempt(() => names.channels.own(name).kind);
  const written = findUnit(String(field(content, 'unit') ?? ''));
  const fitted = kind && written && fittingUnit(written, kind);
  const unit = parsed((symbol) => {
    const found = parseUnit(symbol);
    if (standard) checkDimension(found, standard, `"${symbol}"`);
    if (standard && fitted && kindOf(fitted).zeros === 0)
      throw new InputError('a difference of temperatures is not a temperature');
    return fitted ?? found;
  });
  const level = parsed((amount) => {
    const { value } = parseQuantity(amount, written?.symbol ?? '');
    return kind && isThermal(kind) && kind.zeros === 0 ? value - splitQuantity(amount).unit.offset : value;
  });
  return z.strictObject({
    unit: isCommand(role) || written?.symbol === '' ? unit.prefault('') : unit,
    formula: parsed((formula) => ({ text: formula, expression: names.channels.own(name).expression })),
    role: z.enum([...STANDARD_CHANNELS.keys()]).optional(),
    label: text.optional(),
    range: z
      .tuple([level, level])
      .refine(([low, high]) => low < high, 'must go from low to high')
      .optional(),
  });
}
