/** Which of a MATLAB file's variables are channels. */
import type { TableFile } from '../../table.js';
import { withBytes } from '../binary/bytes.js';
import { channelTable, MAX_CHANNELS } from '../binary/channel-table.js';
import type { BinaryChannel } from '../binary/channels.js';
import { readVariables, type Value } from './variables.js';

type Fields = ReadonlyMap<string, Value>;
type About = Pick<BinaryChannel, 'name' | 'group' | 'unit' | 'time'>;

/** A struct with such a field is one signal, and its other fields describe it. */
const VALUES = /^(values?|data)$/i;

const textOf = (fields: Fields, name: RegExp): string | undefined =>
  [...fields].flatMap(([key, value]) => (name.test(key) && value.kind === 'text' && value.text ? [value.text] : []))[0];

/** Time runs along a matrix's longer side. A lone number is a setting, not a channel. */
function* linesOf(value: Extract<Value, { kind: 'numbers' }>, about: About): Generator<BinaryChannel> {
  const { rows, columns, held, at } = value;
  if (rows * columns < 2) return;
  const down = rows >= columns;
  const lines = Math.min(rows, columns);
  for (let line = 0; line < lines; line++) {
    const [first, step] = down ? [line * rows, 1] : [line, rows];
    const count = Math.min(down ? rows : columns, Math.ceil((held - first) / step));
    if (count <= 0) return;
    const load = () => new Float64Array(count).map((_, k) => at(first + k * step));
    yield { ...about, name: lines > 1 ? `${about.name}#${line + 1}` : about.name, count, load };
  }
}

function* channelsOf(value: Value, about: About): Generator<BinaryChannel> {
  if (value.kind === 'numbers') yield* linesOf(value, about);
  if (value.kind === 'other') {
    const refusal = `it is ${value.what}, which benchcert doesn't read; save its numbers as plain vectors`;
    yield { name: about.name, group: about.group, count: 0, refusal, load: () => new Float64Array() };
  }
  if (value.kind !== 'struct') return;
  for (const [k, fields] of value.elements.entries()) {
    const own = value.elements.length > 1 ? `${about.name}#${k + 1}` : about.name;
    const group = about.group ? `${about.group}.${own}` : own;
    // Simulink's "structure with time" counts in seconds.
    const stamps = fields.get('signals')?.kind === 'struct' ? fields.get('time') : undefined;
    const [clock] = stamps?.kind === 'numbers' ? linesOf(stamps, { name: 'time', group, unit: 's' }) : [];
    if (clock) yield clock;
    for (const [name, field] of fields) {
      if (clock && field === stamps) continue;
      const isSignal = VALUES.test(name) && field.kind === 'numbers';
      const described = isSignal && {
        name: textOf(fields, /^(label|name)$/i) ?? own,
        unit: textOf(fields, /^units?$/i),
      };
      yield* channelsOf(field, { name, group, time: clock ?? about.time, ...described });
    }
  }
}

export async function openMat(path: string): Promise<TableFile> {
  const { variables, cut } = await withBytes(path, readVariables);
  const channels: BinaryChannel[] = [];
  for (const [name, value] of variables) {
    for (const channel of channelsOf(value, { name })) if (channels.push(channel) > MAX_CHANNELS) break;
  }
  return channelTable({ path, format: 'MATLAB 5', channels, cut });
}
