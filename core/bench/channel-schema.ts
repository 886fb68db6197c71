import { z } from 'zod';
import { InputError, quote } from '../errors.js';
import { field, nonNegative, parsed, positive, tableOf, text, word } from '../schema.js';
import { checkDimension, findUnit, parseDifference, parseQuantity, parseUnit } from '../units.js';
import { calibratedSchema, zeroedSchema } from './adjustment-schema.js';
import type { Accuracy, ChannelSpec } from './bench.js';
import { CHANNEL_NAME, isCommand, STANDARD_CHANNELS } from './channels.js';
import { rawName } from './conversion.js';
import { conversionSchema } from './conversion-schema.js';
import { type BenchNames, isComputed } from './names.js';
import type { ComputedSpec } from './own.js';
import { computedSchema } from './own-schema.js';

const MAX_CHANNELS = 64;

/** A sum of parts such as `0.1 % of reading + 0.25 % of span + 0.5 mm`. */
function parseAccuracy(text: string, expected: readonly string[]): Accuracy & { ofSpan: number } {
  const accuracy = { ofReading: 0, ofSpan: 0, absolute: 0, text };
  for (const part of text.replace(/^\s*±/, '').split(/\s\+\s/)) {
    const share = /^(.*%)\s*(?:of\s+)?(reading|span|full scale|FS)\s*$/i.exec(part);
    if (share) accuracy[/reading/i.test(share[2]) ? 'ofReading' : 'ofSpan'] += parseDifference(share[1], ['']);
    else if (part.includes('%')) throw new InputError(`${quote(part)} needs "of reading" or "of span" after it`);
    else accuracy.absolute += parseDifference(part, expected);
  }
  return accuracy;
}

const day = z.iso.date({ error: 'must be a date like 2026-03-31' });

function channelSchema(name: string, content: unknown): z.ZodType<ChannelSpec> {
  const role = String(field(content, 'role') ?? name);
  const standard = STANDARD_CHANNELS.get(role)?.units;
  const written = findUnit(String(field(content, 'unit') ?? '?'));
  const expected = written ? [written.symbol] : [];
  const level = parsed((text) => parseQuantity(text, ...expected).value);
  const unit = parsed((text) => {
    const found = parseUnit(text);
    if (standard) checkDimension(found, standard, quote(text));
    return found;
  });
  const spec = z
    .strictObject({
      unit: isCommand(role) ? unit.prefault('') : unit,
      role: z.enum([...STANDARD_CHANNELS.keys()]).optional(),
      range: z
        .tuple([level, level], { error: 'must be a list of two, like [0 bar, 400 bar]' })
        .refine(([low, high]) => low < high, 'must go from low to high')
        .optional(),
      accuracy: parsed((text) => parseAccuracy(text, expected))
        .refine(({ ofSpan }) => ofSpan === 0 || field(content, 'range'), 'is a share of the span, so give a range')
        .optional(),
      resolution: parsed((text) => parseDifference(text, expected)).optional(),
      rate: positive('Hz').optional(),
      active: z
        .enum(['high', 'low'])
        .refine(() => isCommand(role), 'is only for a command')
        .optional(),
      lag: nonNegative('s').optional(),
      conversion: conversionSchema(written ?? (isCommand(role) ? parseUnit('') : undefined), field(content, 'range'))
        .refine(() => CHANNEL_NAME.test(rawName(name)), 'needs a channel name of at most 36 characters')
        .optional(),
      label: text.optional(),
      sensor: word.optional(),
      calibration: z
        .strictObject({ certificate: word, date: day, due: day })
        .refine(({ date, due }) => date <= due, 'is due before its own date')
        .optional(),
      zeroed: zeroedSchema(expected).optional(),
      calibrated: calibratedSchema.optional(),
      optional: z.boolean().default(false),
      project_default: z.boolean().default(false),
    })
    .transform(({ accuracy, project_default, ...rest }) => {
      const span = rest.range ? rest.range[1] - rest.range[0] : 0;
      return {
        ...rest,
        projectDefault: project_default,
        accuracy: accuracy && {
          ofReading: accuracy.ofReading,
          absolute: accuracy.absolute + accuracy.ofSpan * span,
          text: accuracy.text,
        },
      };
    });
  return z.preprocess(() => content ?? {}, spec);
}

const BAD_NAME =
  'is not a channel name: start with a lower-case letter, go on with those, digits or _, and don\'t use "time"';

type Either = ChannelSpec | ComputedSpec;

export const channelsSchema = (names: BenchNames) =>
  tableOf(
    (name, content): z.ZodType<Either> | string => {
      if (!CHANNEL_NAME.test(name) || name === 'time') return BAD_NAME;
      return isComputed(content) ? computedSchema(names, name, content) : channelSchema(name, content);
    },
    MAX_CHANNELS,
    'channels',
  )
    .refine(
      (all) => new Set([...all].map(([name, { role }]) => role ?? name)).size === all.size,
      'has two channels in the same role',
    )
    .refine(
      (all) => ![...all].some(([name, spec]) => 'conversion' in spec && all.has(rawName(name))),
      'has a channel NAME_raw, which is where the conversion of NAME keeps its raw readings; rename it',
    )
    .transform((all) => ({
      channels: new Map([...all].filter((entry): entry is [string, ChannelSpec] => !('formula' in entry[1]))),
      computed: new Map([...all].filter((entry): entry is [string, ComputedSpec] => 'formula' in entry[1])),
    }));
