import { z } from 'zod';
import { type Bench, roleOf } from '../../core/bench/bench.js';
import { entriesOf } from '../../core/bench/names.js';
import { InputError } from '../../core/errors.js';
import {
  type Block,
  type BlockLimits,
  isBrakeStop,
  TEST_PLAN_VERSION,
  type TestPlan,
} from '../../core/history/test-plan.js';
import { count, dependent, field, formatVersion, parsed, text, word } from '../../core/schema.js';
import { parseQuantity, siSymbol, splitQuantity } from '../../core/units.js';
import { metricUnit } from '../../core/wording/terms.js';
import { parseYamlFile } from '../../core/yaml-file.js';
import { judgedKinds, kindsOf, metricsOf, prepareTest, type Test } from '../plan.js';
import { RIGS } from '../rigs/index.js';
import type { Procedure } from '../rigs/rig.js';
import { procedureOf } from '../windows/definitions.js';
import { definitionsOf } from './campaign-match.js';

const MOST = { blocks: 50, places: 1000, parts: 20 };
const BRAKE_PARTS = ['wheel', 'brake', 'tyre'] as const;
/** What the brake is put through. The flywheels that do it are the operator's choice, unless the plan names them. */
const DUTY = ['aircraft', 'condition', 'energy', 'aircraft_speed', 'wheel_load'];

type Settings = Readonly<Record<string, string>>;

/** YAML reads the serial number 0042 as 42, and that is another part. */
const identifier = z.string({ error: 'must be text; put a number in quotes' }).min(1, 'is empty');

const part = z.strictObject({
  name: text.optional(),
  description: text.optional(),
  manufacturer: identifier.optional(),
  part_number: identifier.optional(),
  serial_number: identifier.optional(),
  condition: text.optional(),
});

/** A bench's procedure, as far as it is known without settings. */
interface Subject {
  readonly bench: Bench;
  readonly name: string;
  readonly procedure: Procedure;
  readonly stops: boolean;
}

function subjectOf(bench: Bench | undefined, name: string | undefined): Subject | undefined {
  const rig = bench && RIGS.get(bench.rig);
  if (!rig || name === undefined || !bench.procedures.has(name)) return undefined;
  return { bench, name, procedure: procedureOf(bench, rig, name), stops: isBrakeStop(bench, name) };
}

const procedureSchema = (bench: Bench | undefined) => (bench ? z.enum([...bench.procedures.keys()]) : word).optional();

/** Whether any that a test needs is missing shows only once the plan's, the block's and the bench's are together. */
const settingsSchema = (subject: Subject | undefined) =>
  dependent((content) =>
    (subject ? z.strictObject(subject.procedure.settings.shape).partial() : z.unknown()).transform(() => content),
  )
    .pipe(z.record(z.string(), word))
    .optional();

/** A motion metric is in metres or in radians, as the bench's sensor is. */
function unitsOf({ bench, name }: Subject, metric: string): string[] {
  const own = bench.procedures.get(name)?.metrics.get(metric);
  if (own) return [own.siUnit];
  const rig = RIGS.get(bench.rig);
  if (!rig?.basis) return [metricUnit(metric, rig?.rotary)];
  const sensors = [...bench.channels, ...bench.computed].filter(([channel]) =>
    ['speed', 'position'].includes(roleOf(bench, channel)),
  );
  const ways = sensors.length > 0 ? [siSymbol(sensors[0][1].unit).startsWith('rad')] : [false, true];
  return [...new Set(ways.map((rotary) => metricUnit(metric, rotary)))];
}

const limitSchema = (subject: Subject | undefined) =>
  dependent((content) => {
    const name = String(field(content, 'metric'));
    const [metrics, kinds] = subject ? [metricsOf(subject.procedure), kindsOf(subject.procedure, name)] : [];
    const units = subject && metrics?.includes(name) ? unitsOf(subject, name) : [];
    const amount = parsed((written) => {
      const level = parseQuantity(written, ...units);
      const { number, unit } = splitQuantity(written);
      // A rise of 5 °C is 5 K.
      return units[0] === 'ΔK' ? { ...level, value: number * unit.factor } : level;
    }).optional();
    return z
      .strictObject({
        metric: metrics ? z.enum(metrics) : word,
        event: (kinds?.length ? z.enum(kinds) : word).optional(),
        direction: z.enum(['forward', 'reverse']).optional(),
        min: amount,
        max: amount,
        source: text,
      })
      .refine(({ min, max }) => min !== undefined || max !== undefined, 'needs a min, a max or both')
      .refine(({ min, max }) => !min || !max || min.unit === max.unit, 'min and max are of different kinds')
      .refine(({ min, max }) => (min?.value ?? -Infinity) <= (max?.value ?? Infinity), 'min is above max')
      .transform(
        ({ metric, event, direction, min, max, source }): BlockLimits => ({
          metric,
          unit: units.length === 1 ? units[0] : ((min ?? max)?.unit ?? ''),
          min: min?.value ?? null,
          max: max?.value ?? null,
          source,
          project_default: false,
          ...(direction && { direction }),
          ...(event && { kinds: [event] }),
        }),
      );
  });

/** Gives what `work` does, or reports its InputError at this place in the file. */
function attempt<T>(context: z.RefinementCtx, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    context.addIssue({ code: 'custom', message: error.message });
    return z.NEVER;
  }
}

/** The bench file's requirements and then the plan's own, each with the events that it is held against. */
function limitsOf(test: Test, own: readonly BlockLimits[], stops: boolean): BlockLimits[] {
  const stated = test.requirements.map(({ kinds, throughout, ...limits }) =>
    stops && !test.spec.metrics.has(limits.metric) ? limits : { ...limits, kinds, throughout },
  );
  return [...stated, ...own].map((limits: BlockLimits) => {
    const windows = [...new Set(test.windowsBehind(limits.metric))];
    if (stops && windows.length === 0) return limits;
    return { kinds: judgedKinds(test.procedure, limits.metric), ...limits, ...(windows.length > 0 && { windows }) };
  });
}

/** A plan that 0.2.0 could read must come out as it did then, key for key: the ledger has its hash. */
function designOf(test: Test, settings: Settings, own: readonly BlockLimits[], stops: boolean) {
  const { setup, conditions, terms } = test.plan;
  const limits = limitsOf(test, own, stops);
  const prescribed = Object.entries(setup).filter(
    ([key]) => !stops || DUTY.includes(key) || Object.hasOwn(settings, key),
  );
  const definitions = definitionsOf(
    test,
    limits.map(({ metric }) => metric),
  );
  return {
    limits,
    settings: stops ? settings : test.settings,
    setup,
    conditions,
    prescribed: Object.fromEntries(prescribed),
    ...(definitions && { definitions }),
    ...(terms && (definitions || !stops) && { terms }),
  };
}

/** With no bench, or with faulty shared settings, all that does not rest on them is still checked. */
function blockSchema(bench: Bench | undefined, usual: string | undefined, shared: Settings | undefined) {
  return dependent((content) => {
    const procedure =
      field(content, 'procedure') === undefined ? usual : word.safeParse(field(content, 'procedure')).data;
    const subject = subjectOf(bench, procedure);
    const condition = word.safeParse(field(content, 'condition')).data;
    const key = (subject?.stops ?? field(content, 'runs') === undefined) ? 'stops' : 'runs';
    const places = count.safeParse(field(content, key)).data;
    const placesIn = (own: typeof key) =>
      own === key
        ? count.refine((n) => n >= 1 && n <= MOST.places, `must be from 1 to ${MOST.places}`)
        : z
            .never({
              error: `this block counts ${key === 'runs' ? 'whole runs' : 'single stops'}, so give "${key}" instead`,
            })
            .optional();
    const prepared = z
      .unknown()
      .prefault({})
      .pipe(settingsSchema(subject))
      .transform((own, context) => {
        const settings = { ...(procedure === usual && shared), ...own, ...(condition !== undefined && { condition }) };
        return (
          subject &&
          shared &&
          attempt(context, () => ({ settings, test: prepareTest(subject.bench, { procedure, settings }) }))
        );
      });
    return z
      .strictObject({
        name: text,
        procedure: procedureSchema(bench),
        condition: word.optional(),
        settings: prepared,
        stops: placesIn('stops'),
        runs: placesIn('runs'),
        may_fail: count.refine((n) => !places || n < places, `must be fewer than the ${key}`).default(0),
        limits: z.array(limitSchema(subject)).default([]),
      })
      .transform(({ name, settings: given, may_fail, limits }, context): Block | undefined => {
        if (!given || !places) return undefined;
        const design = designOf(given.test, given.settings, limits, key === 'stops');
        if (design.limits.length === 0) context.addIssue('has nothing to be judged by; give it limits');
        return { name, ...(procedure !== usual && { procedure }), stops: places, may_fail, ...design };
      });
  });
}

const usualProcedure = (bench: Bench): string => {
  const names = [...bench.procedures.keys()];
  return names.find((name) => isBrakeStop(bench, name)) ?? names[0];
};

export function planSchema(content: unknown, findBench: (name: string) => Bench): z.ZodType<TestPlan> {
  const benchSchema = parsed(findBench);
  const bench = benchSchema.safeParse(field(content, 'bench')).data;
  const named = field(content, 'procedure');
  const usual = named === undefined ? bench && usualProcedure(bench) : String(named);
  const subject = subjectOf(bench, usual);
  const shared = settingsSchema(subject).safeParse(field(content, 'settings') ?? {}).data;
  const brakePart = subject?.stops && entriesOf(field(content, 'parts')).length === 0 ? part : part.optional();
  return z
    .strictObject({
      version: formatVersion(TEST_PLAN_VERSION),
      title: text,
      example: z.boolean().default(false),
      source: text.optional(),
      customer: identifier.optional(),
      bench: benchSchema,
      procedure: procedureSchema(bench),
      wheel: brakePart,
      brake: brakePart,
      tyre: brakePart,
      parts: z
        .record(z.string().min(1).max(60, 'has a name of more than 60 characters'), part)
        .refine((all) => Object.keys(all).length <= MOST.parts, `has more than the limit of ${MOST.parts} parts`)
        .refine(
          (all) => BRAKE_PARTS.every((name) => !(all[name] && field(content, name))),
          'names a part that is also given outside it',
        )
        .optional(),
      settings: settingsSchema(subject),
      strict_order: z.boolean().default(false),
      blocks: z
        .array(blockSchema(bench, usual, shared))
        .min(1, 'needs at least one block')
        .max(MOST.blocks, `has more than the limit of ${MOST.blocks} blocks`),
    })
    .transform(({ bench, procedure, wheel, brake, tyre, parts, settings, blocks, ...rest }) => ({
      ...rest,
      bench: { name: bench.name, title: bench.title, rig: bench.rig },
      procedure: procedure ?? usualProcedure(bench),
      parts: { ...(wheel && { wheel }), ...(brake && { brake }), ...(tyre && { tyre }), ...parts },
      blocks: blocks.filter((block) => block !== undefined),
    }));
}

/** Reads a test plan and holds each block against its bench. Every error is reported at once, by line. */
export const parseTestPlan = (source: string, fileName: string, findBench: (name: string) => Bench): TestPlan =>
  parseYamlFile(source, fileName, (content) => planSchema(content, findBench));
