import { z } from 'zod';
import { InputError, quote } from '../errors.js';
import { count, parsed, tableOf, word } from '../schema.js';
import { parseQuantity } from '../units.js';
import { CHANNEL_NAME } from './channels.js';

const line = count.refine((value) => value >= 1, 'is a line number, counted from 1');

const rate = parsed((text) => {
  const { value } = parseQuantity(/^[\d.]+$/.test(text) ? `${text} Hz` : text, 'Hz');
  if (value > 0 && value <= 1e6) return value;
  throw new InputError(`${quote(text)} must be above zero and at most 1 MHz`);
});

/** How the bench's logger writes its files. Each key stands for the flag of the same name. */
export const fileSchema = z
  .strictObject({
    map: tableOf((name) =>
      CHANNEL_NAME.test(name) ? word : "a channel's name has only lower-case letters, digits and _",
    ).prefault({}),
    sheet: word.optional(),
    header_row: line.optional(),
    data_row: line.optional(),
    rate: rate.optional(),
    decimal: z.enum(['point', 'comma']).optional(),
    date_order: z.enum(['dmy', 'mdy', 'ymd']).optional(),
    timezone: word.optional(),
  })
  .transform(({ map, header_row, data_row, date_order, decimal, ...rest }) => ({
    ...rest,
    map: [...map].map(([channel, column]) => `${channel}=${column}`),
    headerRow: header_row,
    dataRow: data_row,
    dateOrder: date_order,
    decimal: decimal && ({ point: '.', comma: ',' } as const)[decimal],
  }));

export type FileSettings = z.output<typeof fileSchema>;
