import { z } from 'zod';
import { InputError, quote } from '../errors.js';
import { count, dependent, parsed, positive, word } from '../schema.js';
import { checkDimension, findUnit, parseQuantity } from '../units.js';
import { STANDARD_CHANNELS } from './channels.js';

/** A counter that wraps sooner could do so unnoticed while the host is busy. */
const SHORTEST_WRAP_S = 10;

/** How many 16-bit registers each type takes. */
export const REGISTER_WORDS = { int16: 1, uint16: 1, int32: 2, uint32: 2, float32: 2, float64: 4 } as const;
type RegisterType = keyof typeof REGISTER_WORDS;

const whole = (low: number, high: number) =>
  count.refine((value) => value >= low && value <= high, `must be from ${low} to ${high}`);

/** `ms`, or `0.5 µs`, in seconds. */
const tickLength = parsed((text) => {
  const unit = findUnit(text);
  if (unit) checkDimension(unit, ['s'], quote(text));
  const seconds = unit ? unit.factor : parseQuantity(text, 's').value;
  if (seconds <= 0) throw new InputError(`${quote(text)} must be greater than zero`);
  return seconds;
});

/** A device's own counter of time. */
export interface Ticks {
  /** One tick, in seconds. */
  readonly unit: number;
  readonly bits: number;
}

const wrapsSlowly = ({ unit, bits }: Ticks): boolean => unit * 2 ** bits >= SHORTEST_WRAP_S;
const TOO_FAST = `wraps around in under ${SHORTEST_WRAP_S} s, too soon to follow; send more bits or a coarser unit`;

const lines = {
  columns: z.array(word.nullable().transform((name) => name ?? '-')).optional(),
  ticks: z
    .strictObject({ unit: tickLength, bits: whole(8, 64).default(32) })
    .refine(wrapsSlowly, TOO_FAST)
    .optional(),
};

const baud = whole(50, 12_000_000).optional();
const wordOrder = z.enum(['high-first', 'low-first']);
const place = { address: whole(0, 65535), word_order: wordOrder.optional() };

const register = z
  .strictObject({
    ...place,
    table: z.enum(['holding', 'input', 'coil', 'discrete']).default('holding'),
    type: z.enum(Object.keys(REGISTER_WORDS) as RegisterType[]).optional(),
  })
  .refine(
    ({ table, type }) => (table === 'coil' || table === 'discrete') === (type === undefined),
    `needs a type (${Object.keys(REGISTER_WORDS).join(', ')}), unless it is a coil or a discrete input, which have none`,
  )
  .refine(({ address, type }) => address + (type ? REGISTER_WORDS[type] : 1) <= 65536, 'runs past address 65535');

export type Register = z.infer<typeof register>;

function modbusSchema(channels: unknown) {
  const commands = [...STANDARD_CHANNELS].filter(([, { units }]) => units.includes('')).map(([name]) => name);
  const known = [...Object.keys(channels ?? {}), ...commands];
  const unknown = z.custom<Register>(() => false, 'is not under channels; add it there, with its unit');
  return z.strictObject({
    unit_id: whole(0, 255).default(1),
    baud,
    parity: z.enum(['none', 'even', 'odd']).optional(),
    stop_bits: whole(1, 2)
      .transform((bits) => bits as 1 | 2)
      .optional(),
    rate: positive('Hz')
      .refine((rate) => rate >= 0.01 && rate <= 1000, 'must be from 0.01 Hz to 1000 Hz')
      .default(50),
    word_order: wordOrder.default('high-first'),
    registers: dependent((content) =>
      z
        .object(
          Object.fromEntries(Object.keys(content ?? {}).map((key) => [key, known.includes(key) ? register : unknown])),
        )
        .refine((found) => Object.keys(found).length > 0, 'needs at least one channel'),
    ),
    ticks: z
      .strictObject({
        ...place,
        table: z.enum(['holding', 'input']).default('holding'),
        type: z.enum(['uint16', 'uint32']),
        unit: tickLength,
      })
      .transform((ticks) => ({ ...ticks, bits: 16 * REGISTER_WORDS[ticks.type] }))
      .refine(wrapsSlowly, TOO_FAST)
      .optional(),
  });
}

/** The bench file's `sources` key, given its `channels` as written. */
export const sourcesSchema = (channels: unknown) =>
  z.strictObject({
    serial: z.strictObject({ ...lines, baud }).optional(),
    stdin: z.strictObject(lines).optional(),
    modbus: modbusSchema(channels).optional(),
  });

export type SourceSettings = z.infer<ReturnType<typeof sourcesSchema>>;
export type LineSettings = NonNullable<SourceSettings['stdin']>;
export type ModbusSettings = NonNullable<SourceSettings['modbus']>;
