import { finding } from '../run/findings.js';
import type { Channel, Recording } from '../run/recording.js';
import { fromSi, type Quantity, siSymbol, toSi, type Unit } from '../units.js';
import { type Bench, declaredUnit } from './bench.js';
import { type Conversion, type Curve, rawName, rolloverOf, unwrapperFor, valueOn } from './conversion.js';

// Whether a recording's values follow from its raw readings and a bench file, and how to make them.

/** As a share of the channel's largest value. A file's two columns are rounded, and a source's are not. */
const TOLERANCE = { source: 1e-7, file: 1e-3 } as const;

/** A channel's values that its raw readings do not give. */
export interface Discrepancy {
  readonly channel: string;
  readonly count: number;
  /** The worst of them. */
  readonly at: Quantity;
  readonly recorded: Quantity;
  /** Null: the bench file gives that reading no value. */
  readonly expected: Quantity | null;
}

/** A converted channel's raw readings beside its recorded values, in the bench file's units. */
interface Pairs {
  readonly raw: Channel;
  readonly unit: Unit;
  readonly conversion: Conversion;
  readonly readings: Float64Array;
  /** NaN where a reading was given no value. */
  readonly values: Float64Array;
  readonly tolerance: number;
}

function pairsOf({ channels }: Pick<Recording, 'channels'>, bench: Bench, name: string): Pairs | undefined {
  const [raw, recorded] = [channels.get(rawName(name)), channels.get(name)];
  const { unit, conversion } = bench.channels.get(name) ?? {};
  if (!raw || !unit || !conversion || raw.unit !== siSymbol(conversion.rawUnit)) return undefined;
  if (recorded && recorded.unit !== siSymbol(unit)) return undefined;
  const unwrap = unwrapperFor(conversion.curve);
  const readings = raw.values.map((reading) => unwrap(fromSi(reading, conversion.rawUnit)));
  let [next, largest] = [0, 0];
  const values = raw.time.map((time) => {
    while (recorded && recorded.time[next] < time) next++;
    if (recorded?.time[next] !== time) return Number.NaN;
    const value = fromSi(recorded.values[next], unit);
    largest = Math.max(largest, Math.abs(value));
    return value;
  });
  const tolerance = 1e-9 + largest * (raw.origins ? TOLERANCE.source : TOLERANCE.file);
  return { raw, unit, conversion, readings, values, tolerance };
}

/** A measured tare and an encoder's earlier turns were set before the run, so any will do that holds throughout. */
function discrepancyOf(channel: string, pairs: Pairs): Discrepancy | undefined {
  const { raw, unit, conversion, readings, values, tolerance } = pairs;
  const { curve, tare, tareSeconds } = conversion;
  const turn = valueOn(curve, rolloverOf(curve) ?? Number.NaN);
  let zero = tareSeconds === undefined ? tare : undefined;
  let [count, worst] = [0, { error: 0, i: 0, expected: 0 }];
  for (let i = 0; i < values.length; i++) {
    const untared = valueOn(curve, readings[i]);
    // An agent that starts again measures its tare again: it gives no values meanwhile, or at once a zero.
    const taring = Number.isNaN(values[i]) ? !Number.isNaN(untared) : tareSeconds === 0 && values[i] === 0;
    if (taring && tareSeconds !== undefined) zero = undefined;
    if (Number.isNaN(values[i])) continue;
    if (!Number.isNaN(untared)) zero ??= untared - values[i];
    let expected = untared - (zero ?? 0);
    if (turn) expected += turn * Math.round((values[i] - expected) / turn);
    const error = Number.isNaN(expected) ? Infinity : Math.abs(values[i] - expected);
    if (error <= tolerance) continue;
    count++;
    if (error > worst.error) worst = { error, i, expected };
  }
  if (count === 0) return undefined;
  const quantity = (value: number): Quantity => ({ value: toSi(value, unit), unit: siSymbol(unit) });
  const expected = Number.isNaN(worst.expected) ? null : quantity(worst.expected);
  return { channel, count, at: { value: raw.time[worst.i], unit: 's' }, recorded: quantity(values[worst.i]), expected };
}

export function discrepanciesOf(recording: Pick<Recording, 'channels'>, bench: Bench): Discrepancy[] {
  return [...bench.channels.keys()].flatMap((name) => {
    const pairs = pairsOf(recording, bench, name);
    return (pairs && discrepancyOf(name, pairs)) ?? [];
  });
}

/** In English and the bench file's unit. */
export function discrepancyText({ channel, recorded, expected }: Discrepancy, bench: Bench): string {
  const unit = declaredUnit(bench, channel) as Unit;
  const text = ({ value }: Quantity) => `${Number(fromSi(value, unit).toPrecision(7))} ${unit.symbol}`.trim();
  return `${channel} is ${text(recorded)} where its raw reading gives ${expected ? text(expected) : 'no value'}`;
}

const isStraight = (curve: Curve): boolean =>
  curve.type === 'polynomial' ? curve.coefficients.length === 2 : curve.type !== 'table';

/**
 * The reading that a measured tare took as zero. Whatever straight line made the values, it crosses zero there, so the
 * run's first values and its last must agree on it. NaN if they do not.
 */
function zeroReading({ conversion, readings, values }: Pairs): number {
  const valued = [...values.keys()].filter((i) => !Number.isNaN(values[i]));
  const [early, late] = [valued, valued.toReversed()].map((order) => {
    const [a] = order;
    const b = order.find((i) => readings[i] !== readings[a]) ?? a;
    return readings[a] - (values[a] * (readings[b] - readings[a])) / (values[b] - values[a]);
  });
  const size = readings.reduce((most, reading) => Math.max(most, Math.abs(reading)), 0);
  return isStraight(conversion.curve) && Math.abs(early - late) <= TOLERANCE.source * size ? early : Number.NaN;
}

/** A source whose table was shorter, or whose loop had other ends, gave some readings no value that have one. */
const lacksValues = ({ conversion: { curve, tareSeconds }, readings, values }: Pairs): boolean =>
  tareSeconds === undefined &&
  values.some((value, i) => Number.isNaN(value) && !Number.isNaN(valueOn(curve, readings[i])));

/**
 * Computes afresh each channel whose values do not follow from its raw readings, and notes that as a finding. One whose
 * measured zero cannot be found is left as it is, for analysis to refuse.
 */
export function followRawReadings(recording: Recording, bench: Bench): Recording {
  const channels = new Map(recording.channels);
  const findings = [...recording.findings];
  for (const name of bench.channels.keys()) {
    const pairs = pairsOf(recording, bench, name);
    if (!pairs || !(discrepancyOf(name, pairs) || (pairs.raw.origins && lacksValues(pairs)))) continue;
    const { raw, unit, conversion, readings } = pairs;
    const zero = conversion.tareSeconds === undefined ? conversion.tare : valueOn(conversion.curve, zeroReading(pairs));
    if (Number.isNaN(zero)) continue;
    const values = readings.map((reading) => toSi(valueOn(conversion.curve, reading) - zero, unit));
    const isKept = (_: number, i: number) => !Number.isNaN(values[i]);
    const samples = { time: raw.time.filter(isKept), values: values.filter(isKept) };
    if (samples.time.length === 0) channels.delete(name);
    else channels.set(name, { ...raw, ...samples, unit: siSymbol(unit), givenUnit: unit.symbol });
    findings.push(finding('values-recomputed', { channel: name }));
  }
  return { ...recording, channels, findings };
}
