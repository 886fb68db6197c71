import { parse } from 'yaml';
import { RIGS, VOCABULARIES } from '../../../analysis/rigs/index.js';
import type { Rig } from '../../../analysis/rigs/rig.js';
import { benchSchema } from '../../../core/bench/bench-schema.js';
import { figureSchema } from '../../../core/bench/figure-schema.js';
import type { RigKind } from '../../../core/rigs/index.js';
import type { Blocks } from '../blocks.js';
import { BENCH_NOTES } from './bench-notes.js';
import { BENCH_SPECIMEN, OTHER_FORMS } from './bench-specimen.js';
import { type Described, described } from './described.js';
import { anyCasePattern, type JsonSchema, jsonSchemaOf, schemaFile } from './json-schema.js';
import { keyTables } from './key-tables.js';
import { FIGURE_NOTES, PARAMETER_NOTES, SETTING_NOTES } from './rig-notes.js';
import { merged, shapeOf } from './shape.js';

const SPECIMENS = [parse(BENCH_SPECIMEN), { ...parse(BENCH_SPECIMEN), ...OTHER_FORMS }];

/** What every rig's file has. */
function benchKeys(): Described {
  const file = merged(SPECIMENS.map((content) => shapeOf(benchSchema(content, VOCABULARIES), content)));
  return described({ ...file, keys: { ...file.keys, parameters: { types: ['object'] } } }, BENCH_NOTES);
}

/** Any quantity may be `{ value, accuracy }` instead. */
function withFigures(one: Described, figure: Described): Described {
  const { keys, entries, items, types, unit } = one;
  if (unit !== undefined) return { ...one, types: [...types, 'object'], keys: figure.keys };
  const inner = Object.entries(keys ?? {}).map(([name, key]) => [name, withFigures(key, figure)]);
  // A key that is either a quantity or a table of them.
  const own = keys && types.includes('number') ? Object.entries(figure.keys ?? {}) : [];
  return {
    ...one,
    keys: keys && Object.fromEntries([...inner, ...own.map(([name, key]) => [name, { ...key, required: false }])]),
    entries: entries && withFigures(entries, figure),
    items: items && withFigures(items, figure),
  };
}

const objectWith = (properties: JsonSchema): JsonSchema => ({ properties });

/** The settings and the standard metrics of each of a rig's procedures. */
function proceduresOf(kind: RigKind, { procedures, basis }: Rig): JsonSchema {
  const all = Object.values(procedures).map(({ settings }) => shapeOf(settings));
  const { keys = {} } = described(merged(all), SETTING_NOTES[kind]);
  const each = Object.entries(procedures).map(([name, { settings, metrics }]) => {
    const own = Object.keys(settings.shape).map((key) => [key, { ...keys[key], required: false }]);
    const metric = { examples: [...new Set(Object.values(metrics).flat())] };
    return [
      name,
      objectWith({
        // With no model, the settings are the file's own.
        settings: basis ? undefined : jsonSchemaOf({ types: ['object'], keys: Object.fromEntries(own) }),
        requirements: { items: objectWith({ metric }) },
      }),
    ];
  });
  return objectWith(Object.fromEntries(each));
}

function rigSchema(kind: RigKind, rig: Rig): JsonSchema {
  const shape = merged(SPECIMENS.map(({ parameters }) => shapeOf(rig.parameters, parameters)));
  const figure = described(shapeOf(figureSchema, {}), FIGURE_NOTES);
  const parameters = jsonSchemaOf(withFigures(described(shape, PARAMETER_NOTES[kind]), figure));
  return {
    if: { ...objectWith({ rig: { pattern: anyCasePattern([kind]) } }), required: ['rig'] },
    // biome-ignore lint/suspicious/noThenProperty: JSON Schema's keyword
    then: {
      ...objectWith({ parameters, procedures: proceduresOf(kind, rig) }),
      required: parameters.required && ['parameters'],
    },
  };
}

export const benchJsonSchema = (): string =>
  schemaFile('benchcert bench file', {
    ...jsonSchemaOf(benchKeys()),
    allOf: [...RIGS].map(([kind, rig]) => rigSchema(kind as RigKind, rig)),
  });

export const benchBlocks = (): Blocks =>
  keyTables(benchKeys(), [
    'channels',
    'channels.conversion',
    'sources',
    'topics',
    'file',
    'trigger',
    'procedures',
    'procedures.requirements',
    'procedures.predictions',
    'procedures.windows',
    'procedures.metrics',
  ]);
