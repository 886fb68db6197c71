import { roundingOf } from '../digits.js';
import { InputError } from '../errors.js';
import { type Finding, finding } from '../run/findings.js';
import { type Channel, lowerBound, type Recording } from '../run/recording.js';
import { checkDimension, fromSi, siSymbol, toSi } from '../units.js';
import type { Bench } from './bench.js';
import { type Conversion, type Curve, converterFor, rawName, unwrapperFor, valueOn } from './conversion.js';
import { discrepanciesOf, followRawReadings } from './conversion-check.js';

function readingsOf(name: string, raw: Channel, { rawUnit }: Conversion): Float64Array {
  checkDimension(rawUnit, [raw.unit], `the raw_unit of ${name}`);
  return raw.values.map((value) => fromSi(value, rawUnit));
}

/** Its zero was set by readings from before the run. */
const hasHistory = ({ curve, tareSeconds }: Conversion): boolean =>
  tareSeconds !== undefined || (curve.type === 'encoder' && curve.rollover !== undefined);

/** The reading that gives a value, by Newton's method from a reading nearby. NaN if none is found. */
function readingFor(curve: Curve, value: number, near: number): number {
  let reading = near;
  for (let i = 0; i < 100; i++) {
    const here = valueOn(curve, reading);
    if (Math.abs(here - value) <= 1e-12 * (1 + Math.abs(value))) return reading;
    const slopes = [1e-6, -1e-6].map((share) => {
      const step = share * (1 + Math.abs(reading));
      return (valueOn(curve, reading + step) - here) / step;
    });
    let step = (value - here) / (slopes.find(Number.isFinite) ?? Number.NaN);
    if (!Number.isFinite(step)) break;
    while (Number.isNaN(valueOn(curve, reading + step))) step /= 2;
    reading += step;
  }
  return Number.NaN;
}

/** The raw reading, in SI, that was the zero while recording. The recorded values show it. */
function zeroOf(name: string, recording: Recording, bench: Bench): number {
  const [raw, recorded] = [recording.channels.get(rawName(name)), recording.channels.get(name)];
  const { unit, conversion } = bench.channels.get(name) ?? {};
  if (!raw || !recorded?.time.length || !unit || !conversion) return Number.NaN;
  const readings = readingsOf(name, raw, conversion).map(unwrapperFor(conversion.curve));
  const readingAt = (i: number) => readings[lowerBound(raw.time, recorded.time[i])];
  const offsets = recorded.values.map(
    (value, i) => valueOn(conversion.curve, readingAt(i)) - conversion.tare - fromSi(value, unit),
  );
  const size = recorded.values.reduce((most, value) => Math.max(most, Math.abs(fromSi(value, unit))), 1);
  const steady = offsets.every(
    (offset) => Math.abs(offset - offsets[0]) <= 1e-9 * (size + Math.abs(offsets[0])) + 2 * roundingOf(size),
  );
  return steady ? toSi(readingFor(conversion.curve, offsets[0], readingAt(0)), conversion.rawUnit) : Number.NaN;
}

function convertAll(name: string, raw: Channel, recording: Recording, bench: Bench, recordedWith: Bench): Float64Array {
  const conversion = bench.channels.get(name)?.conversion as Conversion;
  const readings = readingsOf(name, raw, conversion);
  const before = recordedWith.channels.get(name)?.conversion;
  const inherits = conversion.tareSeconds !== undefined || (before && hasHistory(before) && hasHistory(conversion));
  if (!inherits || !recording.channels.has(name)) {
    const converter = converterFor(bench, name);
    return readings.map((reading, i) => converter?.convertExactly(reading, raw.time[i] * 1e6) ?? Number.NaN);
  }
  const sameKind = before && (before.tareSeconds === undefined) === (conversion.tareSeconds === undefined);
  const zero = valueOn(conversion.curve, fromSi(zeroOf(name, recording, recordedWith), conversion.rawUnit));
  if (!sameKind || Number.isNaN(zero)) {
    throw new InputError(`the zero that ${name} had during the run cannot be carried over; give it a fixed tare`);
  }
  const unwrap = unwrapperFor(conversion.curve);
  return readings.map((reading) => valueOn(conversion.curve, unwrap(reading)) - zero - conversion.tare);
}

/**
 * Computes a channel afresh from its `_raw` channel, by the conversion in `bench`. A measured tare and an encoder's
 * earlier turns are carried over from the recorded values, which `recordedWith` must have produced.
 */
export function reconvertChannel(recording: Recording, name: string, bench: Bench, recordedWith = bench): Recording {
  const raw = recording.channels.get(rawName(name));
  const spec = bench.channels.get(name);
  if (!raw || !spec?.conversion) return recording;
  const values = convertAll(name, raw, recording, bench, recordedWith);
  const isKept = (_: number, i: number) => !Number.isNaN(values[i]);
  const channels = new Map(recording.channels).set(name, {
    ...raw,
    time: raw.time.filter(isKept),
    values: values.filter(isKept).map((value) => toSi(value, spec.unit)),
    unit: siSymbol(spec.unit),
    givenUnit: spec.unit.symbol,
  });
  if (!values.some(isKept)) channels.delete(name);
  return { ...recording, channels };
}

/** Converts the channels that a file gives only as raw readings, or with values that do not follow from them. */
export const convertMissing = (recording: Recording, bench: Bench): Recording =>
  [...bench.channels.keys()]
    .filter((name) => !recording.channels.has(name))
    .reduce((done, name) => reconvertChannel(done, name, bench), followRawReadings(recording, bench));

/** Raw readings that gave no value. Even one matters: a peak that overdrives the sensor leaves only a short gap. */
function valueless(recording: Recording, bench: Bench): Finding[] {
  return [...bench.channels].flatMap(([channel, { conversion }]) => {
    const raw = recording.channels.get(rawName(channel));
    if (!raw || !conversion || raw.unit !== siSymbol(conversion.rawUnit)) return [];
    const times = raw.time.filter((_, i) =>
      Number.isNaN(valueOn(conversion.curve, fromSi(raw.values[i], conversion.rawUnit))),
    );
    if (times.length === 0) return [];
    const details = { count: times.length, at: { value: times[0], unit: 's' } };
    const reason = conversion.curve.type === 'loop' ? 'loop-broken' : 'off-table';
    return [finding(reason, { channel, effect: 'inconclusive', details })];
  });
}

export const conversionFindings = (recording: Recording, bench: Bench): Finding[] => [
  ...valueless(recording, bench),
  ...discrepanciesOf(recording, bench).map(({ channel, count, at }) =>
    finding('values-off-raw', { channel, effect: 'invalid', details: { count, at } }),
  ),
];
