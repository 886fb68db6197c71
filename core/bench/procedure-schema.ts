import { z } from 'zod';
import { InputError, quote } from '../errors.js';
import { alike, angleAdvice, describe, kindIn, symbolOf } from '../formula/dimension.js';
import { inputsOf } from '../formula/expression.js';
import { dependent, field, fraction, parsed, positive, tableOf, text, word } from '../schema.js';
import { parseQuantity, parseUnit, type Quantity, splitQuantity } from '../units.js';
import type { Amount, PredictionSpec, ProcedureSpec, RequirementSpec } from './bench.js';
import { attempt, checkAmount, isTable } from './names.js';
import { type Curve, type MetricSpec, WHOLE_RUN } from './own.js';
import { fixedValue, MAX_DEFINITIONS, nameProblem } from './own-schema.js';
import type { ProcedureNames } from './procedure-names.js';
import { windowSchema } from './window-schema.js';

const MAX_CURVES = 6;
/** A result's keys and a formula's windows give these a meaning of their own. */
const NO_WINDOWS = [WHOLE_RUN, 'start', 'stop', 'snub', 'forward', 'reverse', 'parameters'];
const direction = z.enum(['forward', 'reverse']).optional();

/** Checks a value and keeps it as written. */
const checkedBy = (schema: z.ZodType) => dependent((content) => schema.transform(() => content));

const thresholdsSchema = (speedUnits: readonly string[]) =>
  z
    .strictObject({
      steady: fraction.default(0.95),
      rise_from: fraction.default(0.1),
      rise_to: fraction.default(0.9),
      mfdd_from: fraction.default(0.8),
      mfdd_to: fraction.default(0.1),
      brake_pressure: fraction.default(0.1),
      standstill: parsed((written) => parseQuantity(written, ...speedUnits))
        .refine(({ value }) => value > 0, 'must be above zero')
        .optional(),
    })
    .refine((t) => t.rise_from < t.rise_to, 'rise_from must be below rise_to')
    .refine((t) => t.mfdd_to < t.mfdd_from, 'mfdd_to must be below mfdd_from');

/** A limit or a prediction of a metric: a quantity, or a formula of constants and settings. */
function amountSchema(names: ProcedureNames, metric: string): z.ZodType<Amount> {
  const units = names.unitsOf(metric);
  const ofOwn = (quantity: Quantity) =>
    names.own.includes(metric) ? { ...quantity, unit: units[0] ?? quantity.unit } : quantity;
  return parsed((written) => {
    const { expression, kind } = checkAmount(written, names.fixed);
    const plain = 'number' in expression && attempt(() => splitQuantity(written));
    if (plain) {
      const { value, unit } = parseQuantity(written, ...units);
      // A rise of 40 °C is 40 K.
      return ofOwn({ value: units[0] === 'ΔK' ? plain.number * plain.unit.factor : value, unit });
    }
    const wanted = units.map(kindIn);
    if (
      wanted.length > 0 &&
      !wanted.some((one) => alike(one, kind) && (kind.zeros ?? one.zeros) === (one.zeros ?? kind.zeros))
    ) {
      throw new InputError(
        `${quote(written)} gives ${describe(kind)}, but ${metric} is ${describe(wanted[0])}${angleAdvice(kind, wanted[0])}`,
      );
    }
    const isSetting = (name: string) => name in names.settings.shape;
    const value = fixedValue(names.bench, expression, (name) => (isSetting(name) ? Number.NaN : undefined));
    if (!Number.isFinite(value) && !inputsOf(expression, 'figure').some(isSetting)) {
      throw new InputError(`${quote(written)} has no finite value; look for a division by zero`);
    }
    return { ...ofOwn({ value, unit: symbolOf(kind) }), formula: { text: written, expression } };
  });
}

function requirementSchema(
  names: ProcedureNames,
  settings: z.ZodType<Record<string, string>>,
): z.ZodType<RequirementSpec> {
  return dependent((content) => {
    const metric = String(field(content, 'metric'));
    const amount = amountSchema(names, metric).optional();
    return z
      .strictObject({
        metric: z.enum([...names.own, ...names.standard]),
        event: z.enum(names.kindsWith(metric)).optional(),
        direction,
        min: amount,
        max: amount,
        source: text,
        project_default: z.boolean().default(false),
        when: settings.default({}),
      })
      .refine(({ min, max }) => min ?? max, 'needs a min, a max or both')
      .refine(({ min, max }) => !min || !max || (min.unit === max.unit && !(min.value > max.value)), 'min is above max')
      .transform(({ project_default, ...rest }) => ({ ...rest, projectDefault: project_default }));
  });
}

function predictionsSchema(names: ProcedureNames, metric: string): z.ZodType<PredictionSpec[]> {
  const one = z.preprocess(
    (content) => (isTable(content) ? content : { value: content }),
    z.strictObject({
      value: names.own.includes(metric) ? amountSchema(names, metric) : amountSchema(names, metric).optional(),
      event: z.enum(names.kindsWith(metric)).optional(),
      direction,
      band: positive('').optional(),
      binding: z.boolean().default(false),
    }),
  );
  const list = z.array(one).min(1, 'needs at least one prediction').max(MAX_DEFINITIONS);
  return dependent(
    (content): z.ZodType<PredictionSpec[]> => (Array.isArray(content) ? list : one.transform((only) => [only])),
  );
}

function metricSchema(names: ProcedureNames, name: string): z.ZodType<MetricSpec> {
  const formula = parsed((written) => {
    const { expression } = names.formulaOf(name);
    if (attempt(() => parseUnit(names.writtenUnit(name)))) names.unitOf(name);
    names.checkReach(name);
    return { text: written, expression };
  });
  return z
    .strictObject({
      window: z.enum([...names.windows, ...Object.keys(names.base.metrics), WHOLE_RUN]).optional(),
      unit: parsed(parseUnit).optional(),
      formula: formula.optional(),
      label: text.optional(),
    })
    .transform(({ formula, label }) => ({
      window: names.windowOf(name),
      unit: names.unitOf(name),
      siUnit: names.siUnitOf(name),
      formula,
      label,
    }));
}

function curveSchema(names: ProcedureNames): z.ZodType<Curve> {
  const [metrics, channels] = [[...names.own, ...names.standard], names.bench.channelNames];
  const axis = z.enum([...metrics, ...channels]);
  const together = (x: string, y: string) => names.kindsWith(x).some((kind) => names.kindsWith(y).includes(kind));
  return z.strictObject({ x: axis, y: axis }).transform(({ x, y }, context) => {
    if (metrics.includes(x) && metrics.includes(y) && together(x, y)) return { x, y, of: 'metrics' as const };
    if (channels.includes(x) && channels.includes(y)) return { x, y, of: 'channels' as const };
    context.addIssue({ code: 'custom', message: 'needs two metrics of the same window, or two channels' });
    return z.NEVER;
  });
}

/** `isOwn`: the rig has no procedure of this name, so it finds only the events that it refers to. */
export function procedureSchema(
  names: ProcedureNames,
  isOwn: boolean,
  speedUnits: readonly string[],
): z.ZodType<ProcedureSpec> {
  const settings = checkedBy(names.settings.partial()).pipe(z.record(z.string(), word));
  const metrics = [...names.own, ...names.standard];
  const kinds = Object.keys(names.base.metrics);
  const figures = names.fixed.names;
  return z.preprocess(
    (content) => content ?? {},
    z
      .strictObject({
        label: text.optional(),
        settings: settings.default({}),
        thresholds: thresholdsSchema(speedUnits).prefault({}),
        windows: tableOf(
          (name) => nameProblem(name, [...NO_WINDOWS, ...kinds]) ?? windowSchema(names.varying),
          MAX_DEFINITIONS,
        ).prefault({}),
        metrics: tableOf(
          (name) => nameProblem(name, [...names.standard, ...figures]) ?? metricSchema(names, name),
          MAX_DEFINITIONS,
        ).prefault({}),
        requirements: z.array(requirementSchema(names, settings)).default([]),
        predictions: tableOf((name) =>
          metrics.includes(name) ? predictionsSchema(names, name) : `is not one of ${metrics.join(', ')}`,
        ).prefault({}),
        plots: z.array(curveSchema(names)).max(MAX_CURVES, `has more than the limit of ${MAX_CURVES}`).default([]),
      })
      .transform(({ predictions, plots, ...spec }) => ({
        ...spec,
        kinds: isOwn ? names.kindsUsed() : kinds,
        predictions: new Map(
          [...predictions].map(([metric, [first, ...others]]) => [
            metric,
            { ...first, ...(others.length > 0 && { others }) },
          ]),
        ),
        curves: plots,
      })),
  );
}
