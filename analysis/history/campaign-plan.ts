import { z } from 'zod';
import type { Bench } from '../../core/bench/bench.js';
import { InputError } from '../../core/errors.js';
import { type Block, TEST_PLAN_VERSION, type TestPlan } from '../../core/history/test-plan.js';
import type { Limits } from '../../core/run/result.js';
import { count, dependent, field, formatVersion, parsed, text, word } from '../../core/schema.js';
import { parseQuantity } from '../../core/units.js';
import { metricUnit } from '../../core/wording/terms.js';
import { parseYamlFile } from '../../core/yaml-file.js';
import { planOf } from '../plan.js';
import { stop } from '../rigs/brake-dynamometer/stop.js';

const [RIG, PROCEDURE] = ['brake-dynamometer', 'stop'];
const MOST = { blocks: 50, stops: 1000 };
const METRICS = stop.metrics.stop ?? [];
/** What the brake is put through. The flywheels that do it are the operator's choice, unless the plan names them. */
const DUTY = ['aircraft', 'condition', 'energy', 'aircraft_speed', 'wheel_load'];

type Settings = Readonly<Record<string, string>>;

/** YAML reads the serial number 0042 as 42, and that is another part. */
const identifier = z.string({ error: 'must be text; put a number in quotes' }).min(1, 'is empty');

const part = z.strictObject({
  description: text.optional(),
  manufacturer: identifier.optional(),
  part_number: identifier.optional(),
  serial_number: identifier.optional(),
  condition: text.optional(),
});

const settingsSchema = dependent((content) => stop.settings.transform(() => content))
  .pipe(z.record(z.string(), word))
  .optional();

const limit = dependent((content) => {
  const name = String(field(content, 'metric'));
  const units = METRICS.includes(name) ? [metricUnit(name)] : [];
  const amount = parsed((written) => parseQuantity(written, ...units).value).optional();
  return z
    .strictObject({ metric: z.enum(METRICS), min: amount, max: amount, source: text })
    .refine(({ min, max }) => min !== undefined || max !== undefined, 'needs a min, a max or both')
    .refine(({ min = -Infinity, max = Infinity }) => min <= max, 'min is above max')
    .transform(
      ({ metric, min = null, max = null, source }): Limits => ({
        metric,
        unit: metricUnit(metric),
        min,
        max,
        source,
        project_default: false,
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

function designOf(bench: Bench, settings: Settings) {
  const { setup, requirements, conditions } = planOf(bench, PROCEDURE, settings);
  const prescribed = Object.entries(setup).filter(([key]) => DUTY.includes(key) || Object.hasOwn(settings, key));
  return { settings, setup, requirements, conditions, prescribed: Object.fromEntries(prescribed) };
}

/** With no bench, or with faulty shared settings, all that does not rest on them is still checked. */
function blockSchema(bench: Bench | undefined, shared: Settings | undefined) {
  return dependent((content) => {
    const condition = word.safeParse(field(content, 'condition')).data;
    const stops = count.safeParse(field(content, 'stops')).data;
    const design = z
      .unknown()
      .prefault({})
      .pipe(settingsSchema)
      .transform((own, context) => {
        const settings = { ...shared, ...own, ...(condition !== undefined && { condition }) };
        return bench && shared && attempt(context, () => designOf(bench, settings));
      });
    return z
      .strictObject({
        name: text,
        condition: word.optional(),
        settings: design,
        stops: count.refine((n) => n >= 1 && n <= MOST.stops, `must be from 1 to ${MOST.stops}`),
        may_fail: count.refine((n) => !stops || n < stops, 'must be fewer than the stops').default(0),
        limits: z.array(limit).default([]),
      })
      .transform(({ name, settings, stops, may_fail, limits: own }, context): Block | undefined => {
        if (!settings) return undefined;
        const { requirements, ...rest } = settings;
        const limits = [...requirements, ...own];
        if (limits.length === 0) context.addIssue('has nothing to be judged by; give it limits');
        return { name, stops, may_fail, limits, ...rest };
      });
  });
}

function planSchema(content: unknown, findBench: (name: string) => Bench): z.ZodType<TestPlan> {
  const benchSchema = parsed((name) => {
    const bench = findBench(name);
    if (bench.rig === RIG && bench.procedures.has(PROCEDURE)) return bench;
    throw new InputError(`${bench.name} cannot make brake stops; name a ${RIG} bench that has the procedure stop`);
  });
  const bench = benchSchema.safeParse(field(content, 'bench')).data;
  const shared = settingsSchema.safeParse(field(content, 'settings') ?? {}).data;
  return z
    .strictObject({
      version: formatVersion(TEST_PLAN_VERSION),
      title: text,
      example: z.boolean().default(false),
      source: text.optional(),
      customer: identifier.optional(),
      bench: benchSchema,
      wheel: part,
      brake: part,
      tyre: part,
      settings: settingsSchema,
      strict_order: z.boolean().default(false),
      blocks: z
        .array(blockSchema(bench, shared))
        .min(1, 'needs at least one block')
        .max(MOST.blocks, `has more than the limit of ${MOST.blocks} blocks`),
    })
    .transform(({ bench: { name, title, rig }, wheel, brake, tyre, settings, blocks, ...rest }) => ({
      ...rest,
      bench: { name, title, rig },
      procedure: PROCEDURE,
      parts: { wheel, brake, tyre },
      blocks: blocks.filter((block) => block !== undefined),
    }));
}

/** Reads a test plan and holds each block against its bench. Every error is reported at once, by line. */
export const parseTestPlan = (source: string, fileName: string, findBench: (name: string) => Bench): TestPlan =>
  parseYamlFile(source, fileName, (content) => planSchema(content, findBench));
