import { z } from 'zod';
import { dependent, field, nonNegative, parsed, positive, validate, word } from '../schema.js';
import { findUnit, parseDifference, parseQuantity, siSymbol } from '../units.js';
import { STANDARD_CHANNELS } from './channels.js';

/** A run whose end condition never comes is closed after this long, unless the bench file gives a duration. */
const LONGEST_TRIGGERED_S = 3600;

/** A channel passing a level, in SI. It must first have been `hysteresis` or more on the other side. */
export interface Condition {
  readonly channel: string;
  readonly rising: boolean;
  /** Absent for a command's edge: `rising` is then from zero to anything else. */
  readonly level?: { readonly value: number; readonly unit: string };
  readonly hysteresis: number;
  /** As the bench file words it. */
  readonly text: string;
}

/** What opens and closes runs with no operator. Times are in seconds. */
export interface TriggerSpec {
  readonly start: Condition;
  readonly end?: Condition;
  /** From the start condition to the end; with an end condition, the longest that it may take. */
  readonly duration: number;
  readonly before: number;
  readonly after: number;
  readonly procedure: string;
  readonly settings: Readonly<Record<string, string>>;
  /** False: it waits for `run arm`. */
  readonly armed: boolean;
}

/** The channels that a bench file may refer to, with the units that each may have. `channels` is as written. */
export function knownChannels(channels: unknown): Map<string, readonly string[]> {
  const known = new Map([...STANDARD_CHANNELS].map(([name, { units }]) => [name, units]));
  for (const [name, spec] of Object.entries(channels ?? {})) {
    const unit = findUnit(String(field(spec, 'unit') ?? ''));
    known.set(name, unit ? [siSymbol(unit) === unit.dimension ? unit.symbol : siSymbol(unit)] : []);
  }
  return known;
}

/** `channels` is as written. */
function conditionSchema(channels: unknown, needsHysteresis: boolean) {
  const known = knownChannels(channels);
  return dependent((content): z.ZodType<Condition> => {
    const channel = z.enum([...known.keys()]);
    const units = known.get(String(field(content, 'channel'))) ?? [];
    if (field(content, 'edge') !== undefined) {
      return z
        .strictObject({ channel, edge: z.enum(['rising', 'falling']) })
        .refine(() => units.includes(''), 'only a command has edges; give a level with "above" or "below"')
        .transform(({ channel, edge }) => ({
          channel,
          // The edge is the command's, not the wire's: one that is active low rises as its samples fall to zero.
          rising: (edge === 'rising') !== (field(field(channels, channel), 'active') === 'low'),
          hysteresis: 0,
          text: `${channel} ${edge}`,
        }));
    }
    const level = parsed((text) => ({ ...parseQuantity(text, ...units), text }));
    const band = parsed((text) => parseDifference(text, units));
    return z
      .strictObject({
        channel,
        above: level.optional(),
        below: level.optional(),
        hysteresis: needsHysteresis ? band : band.default(0),
      })
      .refine(({ above, below }) => !above !== !below, 'needs exactly one of above, below and edge')
      .transform(({ channel, above, below, hysteresis }) => {
        const { text, ...level } = above ?? below ?? z.NEVER;
        return { channel, rising: !!above, level, hysteresis, text: `${channel} ${above ? 'above' : 'below'} ${text}` };
      });
  });
}

/** `file` is the whole bench file as written, and `procedures` are its rig's. */
export function triggerSchema(file: unknown, procedures: Readonly<Record<string, { settings: z.ZodObject }>>) {
  const channels = field(file, 'channels');
  const written = field(file, 'procedures');
  const names = Object.keys(written ?? procedures).filter((name) => Object.hasOwn(procedures, name));
  return z
    .strictObject({
      start: conditionSchema(channels, true),
      end: conditionSchema(channels, false).optional(),
      duration: positive('s').optional(),
      before: nonNegative('s').default(2),
      after: nonNegative('s').default(2),
      procedure: z.enum(names).default(names[0]),
      settings: z.record(z.string(), word).default({}),
      armed: z.boolean().default(true),
    })
    .superRefine(({ end, duration, procedure, settings, armed }, context) => {
      if (!end && !duration) context.addIssue({ code: 'custom', message: 'needs an end, a duration or both' });
      // After the stop it is too late to learn that a setting was missing.
      const schema = procedures[procedure]?.settings;
      const defaults = field(field(written, procedure), 'settings') ?? {};
      const outcome = schema && validate(armed ? schema : schema.partial(), { ...defaults, ...settings });
      for (const { path, message } of outcome && 'problems' in outcome ? outcome.problems : []) {
        const advice = message === 'is missing' ? '; give it, or set "armed: false" and give it to "run arm"' : '';
        context.addIssue({ code: 'custom', path: ['settings', ...path], message: message + advice });
      }
    })
    .transform((trigger): TriggerSpec => ({ ...trigger, duration: trigger.duration ?? LONGEST_TRIGGERED_S }));
}
