import { decimalsOf, justified } from '../digits.js';
import type { Unit } from '../units.js';

/** NAMUR NE 43: a transmitter signals a failure at or beyond these currents, in mA. */
const LOOP_FAILS = { low: 3.6, high: 21 } as const;

export type Point = readonly [raw: number, value: number];

/** Raw readings are in the conversion's raw unit and values in the channel's unit, as on a calibration sheet. */
export type Curve =
  | { readonly type: 'polynomial'; readonly coefficients: readonly number[] }
  | { readonly type: 'table'; readonly points: readonly Point[] }
  | { readonly type: 'loop'; readonly at4: Point; readonly at20: Point }
  | { readonly type: 'encoder'; readonly step: number; readonly rollover?: number };

export interface Conversion {
  readonly rawUnit: Unit;
  readonly curve: Curve;
  /** Subtracted from every value, in the channel's unit. */
  readonly tare: number;
  /** The mean of this many first seconds is the zero. With 0, the first reading is. */
  readonly tareSeconds?: number;
}

export interface Converter {
  readonly rawUnit: string;
  /** In the bench file's unit. NaN for a broken loop or a reading off the table, and while the tare is being taken. */
  convertExactly(raw: number, timeUs: number): number;
  /** The same for a live reading, with the digits that the readings so far justify. */
  convert(raw: number, timeUs: number): number;
  /** Why the last reading gave NaN, where the sensor is at fault. */
  readonly fault?: string;
  /** The tare that it measured, once it has. */
  readonly measuredTare?: number;
}

/** What conversions need to know of a bench. */
interface Converted {
  readonly channels: ReadonlyMap<string, { readonly unit: Unit; readonly conversion?: Conversion }>;
}

export const rawName = (channel: string): string => `${channel}_raw`;

/** The conversion whose raw readings a channel of this name holds, if it is such a channel. */
export const conversionBehind = (bench: Converted, name: string): Conversion | undefined =>
  name.endsWith('_raw') ? bench.channels.get(name.slice(0, -'_raw'.length))?.conversion : undefined;

const between = (from: Point, to: Point, x: number): number =>
  from[1] + ((x - from[0]) * (to[1] - from[1])) / (to[0] - from[0]);

function polynomialAt(coefficients: readonly number[], x: number): number {
  let sum = 0;
  for (let i = coefficients.length - 1; i >= 0; i--) sum = sum * x + coefficients[i];
  return sum;
}

/** Enough that the last bits left by a change of unit never carry a reading across a limit. */
const ROUNDING = 1e-9;

/** The curve alone: no rollover and no tare. */
export function valueOn(curve: Curve, raw: number): number {
  switch (curve.type) {
    case 'polynomial':
      return polynomialAt(curve.coefficients, raw);
    case 'encoder':
      return raw * curve.step;
    case 'loop': {
      const current = 4 + ((raw - curve.at4[0]) * 16) / (curve.at20[0] - curve.at4[0]);
      const sound = current > LOOP_FAILS.low + ROUNDING && current < LOOP_FAILS.high - ROUNDING;
      return sound ? between(curve.at4, curve.at20, raw) : Number.NaN;
    }
    case 'table': {
      const { points } = curve;
      const margin = ROUNDING * (points[points.length - 1][0] - points[0][0]);
      const above = points.findIndex(([x], i) => i > 0 && raw <= x + margin);
      return above > 0 && raw >= points[0][0] - margin ? between(points[above - 1], points[above], raw) : Number.NaN;
    }
  }
}

const slopeBetween = (from: Point, to: Point): number => Math.abs((to[1] - from[1]) / (to[0] - from[0]));

/** By reading, how much the value changes for each unit of it. For a table, the least that it does anywhere. */
function slopeOf(curve: Curve): (raw: number) => number {
  if (curve.type === 'polynomial') {
    const derivative = curve.coefficients.slice(1).map((coefficient, i) => (i + 1) * coefficient);
    return (raw) => polynomialAt(derivative, raw);
  }
  if (curve.type === 'encoder') return () => curve.step;
  const points = curve.type === 'loop' ? [curve.at4, curve.at20] : curve.points;
  const least = Math.min(...points.slice(1).map((point, i) => slopeBetween(points[i], point) || Infinity));
  return () => least;
}

export const rolloverOf = (curve: Curve): number | undefined => (curve.type === 'encoder' ? curve.rollover : undefined);

/** Undoes an encoder's rollover, taking the shorter way round between readings. Other readings pass unchanged. */
export function unwrapperFor(curve: Curve): (raw: number) => number {
  const rollover = rolloverOf(curve);
  if (rollover === undefined) return (raw) => raw;
  let last: number | undefined;
  return (raw) => {
    last = raw + rollover * Math.round(((last ?? raw) - raw) / rollover);
    return last;
  };
}

const FAULTS: Readonly<Partial<Record<Curve['type'], string>>> = {
  loop: 'the 4–20 mA loop is broken, or its transmitter has failed or is far over range',
  table: 'the reading is off the calibration table',
};

class ChannelConverter implements Converter {
  readonly rawUnit: string;
  fault?: string;
  measuredTare?: number;
  private readonly unwrap: (raw: number) => number;
  private readonly slopeAt: (raw: number) => number;
  /** The most that a reading has had. */
  private decimals = 0;
  private taring?: { untilUs: number; sum: number; readings: number; count: number };
  /** The mean reading while the tare was measured. */
  private zeroReading?: number;

  constructor(
    readonly conversion: Conversion,
    earlier?: ChannelConverter,
  ) {
    const { rawUnit, curve, tareSeconds } = conversion;
    this.rawUnit = rawUnit.symbol;
    this.unwrap = unwrapperFor(curve);
    this.slopeAt = slopeOf(curve);
    if (earlier?.rawUnit !== this.rawUnit || rolloverOf(earlier.conversion.curve) !== rolloverOf(curve)) return;
    this.unwrap = earlier.unwrap;
    const tare = valueOn(curve, earlier.zeroReading ?? Number.NaN);
    if (tareSeconds !== undefined && !Number.isNaN(tare))
      [this.measuredTare, this.zeroReading] = [tare, earlier.zeroReading];
  }

  convert(raw: number, timeUs: number): number {
    const value = this.convertExactly(raw, timeUs);
    // A measured zero is stored nowhere but in the values, and finding it again takes all their digits.
    if (Number.isNaN(value) || this.conversion.tareSeconds !== undefined) return value;
    this.decimals = decimalsOf(raw, this.decimals);
    return justified(value, this.slopeAt(raw), this.decimals);
  }

  convertExactly(raw: number, timeUs: number): number {
    if (!Number.isFinite(raw)) return Number.NaN;
    const { curve, tare, tareSeconds } = this.conversion;
    const reading = this.unwrap(raw);
    const value = valueOn(curve, reading);
    this.fault = Number.isFinite(value) ? undefined : (FAULTS[curve.type] ?? 'the reading is too large to convert');
    if (this.fault) return Number.NaN;
    if (tareSeconds === undefined) return value - tare;
    if (this.measuredTare === undefined) {
      this.taring ??= { untilUs: timeUs + tareSeconds * 1e6, sum: 0, readings: 0, count: 0 };
      this.taring.sum += value;
      this.taring.readings += reading;
      this.taring.count++;
      if (timeUs < this.taring.untilUs) return Number.NaN;
      this.measuredTare = this.taring.sum / this.taring.count;
      this.zeroReading = this.taring.readings / this.taring.count;
    }
    return value - this.measuredTare;
  }
}

/**
 * A converter, which must be given one channel's readings in order. Undefined if the channel has no conversion. It
 * keeps the zero and the turns of the `earlier` one that it replaces, since the sensor may be under load by now.
 */
export function converterFor(bench: Converted, channel: string, earlier?: Converter): Converter | undefined {
  const conversion = bench.channels.get(channel)?.conversion;
  if (!(earlier instanceof ChannelConverter)) return conversion && new ChannelConverter(conversion);
  if (JSON.stringify(earlier.conversion) === JSON.stringify(conversion)) return earlier;
  return conversion && new ChannelConverter(conversion, earlier);
}
