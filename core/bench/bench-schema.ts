import { z } from 'zod';
import { longestRunSchema } from '../parts/longest-run-schema.js';
import { field, formatVersion, positive, tableOf, text, word } from '../schema.js';
import { parseYamlFile } from '../yaml-file.js';
import { BENCH_FILE_VERSION, BENCH_NAME, type Bench, type ProcedureSpec } from './bench.js';
import { channelsSchema } from './channel-schema.js';
import { parametersSchema } from './figure-schema.js';
import { fileSchema } from './file-schema.js';
import { BenchNames, entriesOf, isComputed, ownField } from './names.js';
import { constantsSchema, parameterConstants } from './own-schema.js';
import { ProcedureNames, type ProcedureVocabulary } from './procedure-names.js';
import { procedureSchema } from './procedure-schema.js';
import { sourcesSchema } from './source-schema.js';
import { topicsSchema } from './topic-schema.js';
import { triggerSchema } from './trigger-schema.js';

/** What the bench file's schema needs to know of a kind of rig. */
export interface RigVocabulary {
  readonly parameters: z.ZodType;
  readonly procedures: Readonly<Record<string, ProcedureVocabulary>>;
  /** The procedure whose events one of the bench file's own may refer to. With it, every procedure's settings are the file's. */
  readonly basis?: string;
  /** The SI units that a metric may have on a bench with these channels, as written. */
  metricUnits(metric: string, channels: unknown): readonly string[];
}

const NOTHING: ProcedureVocabulary = { settings: z.strictObject({}), metrics: {} };
const SAFE_NAME = 'may hold only letters, digits, - and _, and at most 64 of them';

/** By name, for those that the file has, or else for the rig's. */
function procedureNames(bench: BenchNames, rig: RigVocabulary): Map<string, ProcedureNames> {
  const written = field(bench.file, 'procedures');
  const unitsOf = (metric: string) => rig.metricUnits(metric, field(bench.file, 'channels'));
  return new Map(
    entriesOf(written ?? rig.procedures).map(([name]) => {
      const isOwn = !Object.hasOwn(rig.procedures, name);
      const base = rig.procedures[isOwn ? (rig.basis ?? '') : name] ?? NOTHING;
      return [
        name,
        new ProcedureNames(bench, ownField(written, name), base, isOwn || rig.basis !== undefined, unitsOf),
      ];
    }),
  );
}

function proceduresSchema(all: ReadonlyMap<string, ProcedureNames>, rig: RigVocabulary, channels: unknown) {
  const known = Object.keys(rig.procedures);
  return tableOf((name) => {
    const names = all.get(name) as ProcedureNames;
    if (!known.includes(name) && names.own.length + names.kindsUsed().length === 0) {
      return `is not one of ${known.join(', ')}; a procedure of your own needs metrics`;
    }
    return BENCH_NAME.test(name)
      ? procedureSchema(names, !known.includes(name), rig.metricUnits('steady_speed', channels))
      : SAFE_NAME;
  })
    .refine((found) => found.size > 0, 'needs at least one procedure')
    .prefault(Object.fromEntries(known.map((name) => [name, {}])));
}

/** `GENERIC` and `Hydraulic motor` are understood. */
const rigName = (written: unknown): unknown =>
  typeof written === 'string'
    ? written
        .trim()
        .toLowerCase()
        .replace(/[\s_]+/g, '-')
    : written;

export function benchSchema(content: unknown, rigs: ReadonlyMap<string, RigVocabulary>) {
  const rig = rigs.get(String(rigName(field(content, 'rig'))));
  const names = new BenchNames(content);
  const channels = field(content, 'channels');
  const recorded = Object.fromEntries(entriesOf(channels).filter(([, channel]) => !isComputed(channel)));
  const ofProcedures = rig ? procedureNames(names, rig) : new Map<string, ProcedureNames>();
  const procedures: z.ZodType<Map<string, ProcedureSpec>> = rig
    ? proceduresSchema(ofProcedures, rig, channels)
    : z
        .unknown()
        .optional()
        .transform(() => new Map());
  return z.strictObject({
    version: formatVersion(BENCH_FILE_VERSION),
    name: word.pipe(z.string().regex(BENCH_NAME, SAFE_NAME)),
    title: text.optional(),
    rig: z.preprocess(rigName, z.enum([...rigs.keys()])),
    constants: constantsSchema(names).prefault({}),
    channels: channelsSchema(names).prefault({}),
    sources: sourcesSchema(recorded).optional(),
    topics: topicsSchema(recorded).optional(),
    file: fileSchema.optional(),
    trigger: triggerSchema(content, Object.fromEntries(ofProcedures)).optional(),
    parameters: parametersSchema(rig?.parameters ?? z.unknown()).prefault({}),
    procedures,
    longest_run: longestRunSchema,
    decision_rule: z.enum(['guard-band', 'simple-acceptance']).default('guard-band'),
    prediction_band: positive('').default(0.1),
  });
}

export function parseBenchFile(text: string, fileName: string, rigs: ReadonlyMap<string, RigVocabulary>): Bench {
  const { version, title, decision_rule, prediction_band, longest_run, parameters, channels, constants, ...file } =
    parseYamlFile(text, fileName, (content) => benchSchema(content, rigs));
  return {
    ...file,
    ...parameters,
    ...channels,
    constants: new Map([...parameterConstants(parameters.parameters, parameters.figures), ...constants]),
    title: title ?? file.name,
    decisionRule: decision_rule,
    predictionBand: prediction_band,
    longestRun: longest_run,
    text,
  };
}
