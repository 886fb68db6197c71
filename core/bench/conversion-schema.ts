import { z } from 'zod';
import { quote } from '../errors.js';
import { count, dependent, field, nonNegative, parsed, quantity } from '../schema.js';
import { checkDimension, findUnit, fromSi, parseUnit, splitQuantity, toSi, type Unit } from '../units.js';
import type { Conversion, Curve, Point } from './conversion.js';

const MAX_POINTS = 1000;
const MAX_COEFFICIENTS = 11;
export const CONVERSION_TYPES = ['linear', 'polynomial', 'table', '4-20mA', 'encoder', 'tare'] as const;

/** A quantity, read into `unit`. A difference ignores the scale's zero: `2 °C` is 2 K. */
const amountIn = (unit: Unit | undefined, kind: 'level' | 'difference' = 'level') =>
  parsed((text) => {
    const { number, unit: written } = splitQuantity(text);
    if (!unit) return number;
    checkDimension(written, [unit.symbol], quote(text));
    if (written.symbol === unit.symbol) return number;
    return kind === 'level' ? fromSi(toSi(number, written), unit) : (number * written.factor) / unit.factor;
  });

const pair = (first: z.ZodType<number>, second: z.ZodType<number>, example: string) =>
  z.tuple([first, second], { error: `must be a list of two, like ${example}` });

const polynomial = (...coefficients: number[]): Curve => ({ type: 'polynomial', coefficients });

function lineThrough([[x0, y0], [x1, y1]]: readonly Point[]): Curve {
  const slope = (y1 - y0) / (x1 - x0);
  return polynomial(y0 - slope * x0, slope);
}

const finish = (rawUnit: Unit, curve: Curve, tare: number | { first: number }): Conversion =>
  typeof tare === 'number' ? { rawUnit, curve, tare } : { rawUnit, curve, tare: 0, tareSeconds: tare.first };

function schemaFor(content: unknown, unit: Unit | undefined, range: unknown): z.ZodType<Conversion> {
  const type = field(content, 'type') ?? (Object.keys(content ?? {}).join() === 'tare' ? 'tare' : undefined);
  const usualRaw = type === '4-20mA' ? 'mA' : type === 'encoder' ? 'counts' : undefined;
  const rawUnit = findUnit(String(field(content, 'raw_unit') ?? usualRaw ?? '?'));
  const [raw, value] = [amountIn(rawUnit), amountIn(unit)];
  const tare = dependent<number | { first: number }>((written) =>
    typeof written === 'object' ? z.strictObject({ first: nonNegative('s') }) : amountIn(unit, 'difference'),
  );
  const common = {
    type: z.unknown().optional(),
    raw_unit: usualRaw ? parsed(parseUnit).prefault(usualRaw) : parsed(parseUnit),
    tare: tare.default(0),
  };
  const points = z
    .array(pair(raw, value, '[0.5 V, 0 bar]'))
    .min(2, 'needs at least two points')
    .max(MAX_POINTS, `has more than the limit of ${MAX_POINTS} points`)
    .refine((list) => new Set(list.map(([x]) => x)).size === list.length, 'has the same raw reading twice')
    .transform((list) => list.toSorted(([a], [b]) => a - b));
  const ends = (end: z.ZodType<number>, example: string) =>
    pair(end, end, example).refine(([low, high]) => low !== high, 'must have two different ends');

  switch (type) {
    case 'linear':
      if (field(content, 'points') !== undefined) {
        return z
          .strictObject({ ...common, points: points.refine(({ length }) => length === 2, 'takes two; use a table') })
          .transform((c) => finish(c.raw_unit, lineThrough(c.points), c.tare));
      }
      return z
        .strictObject({
          ...common,
          scale: quantity('').refine((scale) => scale !== 0, 'must not be zero'),
          offset: value.default(0),
        })
        .transform((c) => finish(c.raw_unit, polynomial(c.offset, c.scale), c.tare));
    case 'polynomial':
      return z
        .strictObject({
          ...common,
          coefficients: z
            .array(z.number())
            .min(2, 'needs at least the constant and the linear term')
            .max(MAX_COEFFICIENTS, `has more than the limit of ${MAX_COEFFICIENTS} terms`),
        })
        .transform((c) => finish(c.raw_unit, polynomial(...c.coefficients), c.tare));
    case 'table':
      return z
        .strictObject({ ...common, points })
        .transform((c) => finish(c.raw_unit, { type: 'table', points: c.points }, c.tare));
    case '4-20mA': {
      const isCurrent = !rawUnit || rawUnit.dimension === 'A';
      const span = ends(value, '[0 bar, 400 bar]: the values at 4 and 20 mA');
      const rawSpan = ends(raw, '[1 V, 5 V]: the readings at 4 and 20 mA');
      return z
        .strictObject({
          ...common,
          span: range ? span.prefault(range as [string, string]) : span,
          raw_span: isCurrent ? rawSpan.prefault(['4 mA', '20 mA']) : rawSpan,
        })
        .transform(({ raw_unit, raw_span: x, span: y, tare }) =>
          finish(raw_unit, { type: 'loop', at4: [x[0], y[0]], at20: [x[1], y[1]] }, tare),
        );
    }
    case 'encoder':
      return z
        .strictObject({
          ...common,
          counts: quantity('').refine((counts) => counts > 0, 'must be greater than zero'),
          per: amountIn(unit, 'difference').refine((per) => per !== 0, 'must not be zero'),
          rollover: count.refine((counts) => counts >= 4, 'must be at least 4').optional(),
        })
        .transform((c) =>
          finish(c.raw_unit, { type: 'encoder', step: c.per / c.counts, rollover: c.rollover }, c.tare),
        );
    case 'tare':
      return z
        .strictObject({ type: common.type, tare })
        .transform((c) => finish(unit ?? parseUnit(''), polynomial(0, 1), c.tare));
    default:
      return z.custom<Conversion>(() => false, `needs a type, which is one of ${CONVERSION_TYPES.join(', ')}`);
  }
}

/** A channel's `conversion` key, given the channel's unit and its range as written. */
export const conversionSchema = (unit: Unit | undefined, range: unknown) =>
  dependent((content) => schemaFor(content, unit, range));
