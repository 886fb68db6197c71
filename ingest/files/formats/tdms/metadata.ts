/** A segment's metadata: which objects it names, how their data are stored, and their properties. */
import { quote } from '../../../../core/errors.js';
import { errorAt } from '../../table.js';
import { damaged, type Fields } from '../binary/bytes.js';
import { bitOf, DAQMX_TYPES, TEXT, VALUE_TYPES, type ValueType } from './types.js';

const NO_DATA = 0xffffffff;
const AS_BEFORE = 0;
const DAQMX_SCALER = 0x1269;
/** NI's article gives the second; DAQmx writes the first. */
const DAQMX_DIGITAL = [0x126a, 0x1369];
const MAX_DAQMX_BUFFERS = 1000;

/** Where a DAQmx channel lies within the rows of the device's buffers. */
export interface Scaler {
  /** The number by which scales name it as their input. */
  readonly id: number;
  readonly buffer: number;
  readonly at: number;
  readonly widths: readonly number[];
  /** How many the channel has: a thermocouple's cold junction is a second. */
  readonly inputs: number;
  /** The values are counts, which mean nothing without a scale. */
  readonly counts: boolean;
}

/** One object's share of a chunk. */
export interface Storage {
  readonly type: ValueType;
  readonly count: number;
  readonly bytes: number;
  readonly scaler?: Scaler;
}

export type Property = string | number;

export interface Entry {
  readonly path: string;
  readonly storage: Storage | 'none' | 'as before';
  readonly properties: readonly (readonly [string, Property])[];
}

const UTF8 = new TextDecoder('utf-8', { fatal: true });

/** It should be UTF-8, but LabVIEW on Windows may write ° and µ in the computer's code page. */
function readText(fields: Fields): string {
  const bytes = fields.take(fields.u32());
  try {
    return UTF8.decode(bytes);
  } catch {
    return bytes.toString('latin1');
  }
}

function typeOf(file: string, path: string, code: number, types = VALUE_TYPES): ValueType {
  const type = types.get(code);
  if (type) return type;
  const name = code === 0x4f ? 'fixed-point numbers' : `the unknown data type 0x${code.toString(16)}`;
  throw errorAt(file, null, null, `${quote(path)} has ${name}, which benchcert doesn't read; write it as doubles`);
}

function readDaqmx(file: string, path: string, fields: Fields, digital: boolean): Omit<Storage, 'bytes'> {
  const isRaw = fields.u32() === 0xffffffff;
  fields.skip(4);
  const count = fields.u64();
  const inputs = fields.u32();
  const stored = typeOf(file, path, fields.u32(), DAQMX_TYPES);
  const [buffer, offset] = [fields.u32(), fields.u32()];
  fields.skip(digital ? 1 : 4);
  const id = fields.u32();
  fields.skip((inputs - 1) * (digital ? 17 : 20));
  const buffers = fields.u32();
  if (buffers > MAX_DAQMX_BUFFERS) throw damaged(file, `${quote(path)} claims ${buffers} buffers`);
  const widths = Array.from({ length: buffers }, () => fields.u32());
  const [type, at] = digital ? [bitOf(offset % 8), Math.floor(offset / 8)] : [stored, offset];
  if (!(at + type.bytes <= widths[buffer])) throw damaged(file, `${quote(path)} lies outside its buffer`);
  return { type, count, scaler: { id, buffer, at, widths, inputs, counts: isRaw && type.name.includes('int') } };
}

function readStorage(file: string, path: string, fields: Fields): Entry['storage'] {
  const mark = fields.u32();
  if (mark === NO_DATA) return 'none';
  if (mark === AS_BEFORE) return 'as before';
  if (mark === DAQMX_SCALER || DAQMX_DIGITAL.includes(mark)) {
    return { ...readDaqmx(file, path, fields, mark !== DAQMX_SCALER), bytes: 0 };
  }
  const type = typeOf(file, path, fields.u32());
  if (fields.u32() !== 1) throw damaged(file, `${quote(path)} is not a list of values`);
  const count = fields.u64();
  return { type, count, bytes: type === TEXT ? fields.u64() : count * type.bytes };
}

function readProperty(file: string, path: string, fields: Fields): [string, Property] {
  const name = readText(fields);
  const type = typeOf(file, path, fields.u32());
  if (type === TEXT) return [name, readText(fields)];
  const bytes = fields.take(type.bytes);
  return [
    name,
    type.read?.(new DataView(bytes.buffer, bytes.byteOffset, bytes.length), 0, fields.little) ?? Number.NaN,
  ];
}

/** Properties that say what the samples mean. The others are passed over. */
const MEANINGFUL =
  /^(wf_(start_time|start_offset|increment|xunit_string)$|unit_string$|NI_(Scal|Number_Of_Scales|UnitD))/;

export function* readEntries(file: string, fields: Fields): Generator<Entry> {
  for (let objects = fields.u32(); objects > 0; objects--) {
    const path = readText(fields);
    const storage = readStorage(file, path, fields);
    const properties: [string, Property][] = [];
    for (let left = fields.u32(); left > 0; left--) {
      const property = readProperty(file, path, fields);
      if (MEANINGFUL.test(property[0])) properties.push(property);
    }
    yield { path, storage, properties };
  }
}
