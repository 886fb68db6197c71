import { z } from 'zod';
import type { EventKind } from '../run/result.js';
import { dependent, field, formatVersion, fraction, parsed, positive, text, word } from '../schema.js';
import { parseQuantity } from '../units.js';
import { parseYamlFile } from '../yaml-file.js';
import { BENCH_FILE_VERSION, BENCH_NAME, type Bench, type ProcedureSpec } from './bench.js';
import { channelsSchema } from './channel-schema.js';
import { parametersSchema } from './figure-schema.js';
import { sourcesSchema } from './source-schema.js';
import { topicsSchema } from './topic-schema.js';
import { triggerSchema } from './trigger-schema.js';

/** What the bench file's schema needs to know of a kind of rig. */
export interface RigVocabulary {
  readonly parameters: z.ZodType;
  readonly procedures: Readonly<Record<string, ProcedureVocabulary>>;
  /** The SI units that a metric may have on a bench with these channels, as written. */
  metricUnits(metric: string, channels: unknown): readonly string[];
}

export interface ProcedureVocabulary {
  readonly settings: z.ZodObject;
  /** The metrics of each kind of event that it finds. */
  readonly metrics: Readonly<Partial<Record<EventKind, readonly string[]>>>;
}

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

function procedureSchema(procedure: ProcedureVocabulary, unitsOf: (metric: string) => readonly string[]) {
  const metrics = [...new Set(Object.values(procedure.metrics).flat())];
  const kindsWith = (metric: string) =>
    (Object.keys(procedure.metrics) as EventKind[]).filter(
      (kind) => !metrics.includes(metric) || procedure.metrics[kind]?.includes(metric),
    );
  const amount = (metric: string) =>
    parsed((written) => parseQuantity(written, ...(metrics.includes(metric) ? unitsOf(metric) : [])));
  const settings = procedure.settings.partial();

  const requirement = dependent((content) => {
    const metric = String(field(content, 'metric'));
    return z
      .strictObject({
        metric: z.enum(metrics),
        event: z.enum(kindsWith(metric)).optional(),
        min: amount(metric).optional(),
        max: amount(metric).optional(),
        source: text,
        project_default: z.boolean().default(false),
        when: checkedBy(settings).pipe(z.record(z.string(), word)).default({}),
      })
      .refine(({ min, max }) => min ?? max, 'needs a min, a max or both')
      .refine(({ min, max }) => !min || !max || (min.unit === max.unit && min.value <= max.value), 'min is above max')
      .transform(({ project_default, ...rest }) => ({ ...rest, projectDefault: project_default }));
  });

  const prediction = (metric: string) =>
    dependent((content) =>
      z.preprocess(
        () => (typeof content === 'object' ? content : { value: content }),
        z.strictObject({
          value: amount(metric).optional(),
          event: z.enum(kindsWith(metric)).optional(),
          band: positive('').optional(),
          binding: z.boolean().default(false),
        }),
      ),
    );

  return z.preprocess(
    (content) => content ?? {},
    z.strictObject({
      settings: checkedBy(settings).pipe(z.record(z.string(), word)).default({}),
      thresholds: thresholdsSchema(unitsOf('steady_speed')).prefault({}),
      requirements: z.array(requirement).default([]),
      predictions: mapOf(metrics, prediction).prefault({}),
    }),
  );
}

/** Keys drawn from `names`, each with a schema of its own, in the order written. */
function mapOf<T>(names: readonly string[], schemaOf: (name: string) => z.ZodType<T>) {
  return dependent((content) => {
    const written = typeof content === 'object' && content !== null ? Object.keys(content) : [];
    const unknown = z.custom<T>(() => false, `is not one of ${names.join(', ')}`);
    return z
      .object(Object.fromEntries(written.map((name) => [name, names.includes(name) ? schemaOf(name) : unknown])))
      .transform((entries) => new Map(Object.entries(entries) as [string, T][]));
  });
}

function benchSchema(content: unknown, rigs: ReadonlyMap<string, RigVocabulary>) {
  const rig = rigs.get(String(field(content, 'rig')));
  const procedures: z.ZodType<Map<string, ProcedureSpec>> = rig
    ? mapOf(Object.keys(rig.procedures), (name) =>
        procedureSchema(rig.procedures[name], (metric) => rig.metricUnits(metric, field(content, 'channels'))),
      )
        .refine((found) => found.size > 0, 'needs at least one procedure')
        .prefault(Object.fromEntries(Object.keys(rig.procedures).map((name) => [name, {}])))
    : z
        .unknown()
        .optional()
        .transform(() => new Map());
  return z.strictObject({
    version: formatVersion(BENCH_FILE_VERSION),
    name: word.pipe(z.string().regex(BENCH_NAME, 'may hold only letters, digits, - and _, and at most 64 of them')),
    title: text.optional(),
    rig: z.enum([...rigs.keys()]),
    channels: channelsSchema.prefault({}),
    sources: sourcesSchema(field(content, 'channels')).optional(),
    topics: topicsSchema(field(content, 'channels')).optional(),
    trigger: triggerSchema(content, rig?.procedures ?? {}).optional(),
    parameters: parametersSchema(rig?.parameters ?? z.unknown()).prefault({}),
    procedures,
    decision_rule: z.enum(['guard-band', 'simple-acceptance']).default('guard-band'),
    prediction_band: positive('').default(0.1),
  });
}

export function parseBenchFile(text: string, fileName: string, rigs: ReadonlyMap<string, RigVocabulary>): Bench {
  const { version, title, decision_rule, prediction_band, parameters, ...file } = parseYamlFile(
    text,
    fileName,
    (content) => benchSchema(content, rigs),
  );
  return {
    ...file,
    ...parameters,
    title: title ?? file.name,
    decisionRule: decision_rule,
    predictionBand: prediction_band,
    text,
  };
}
