// A formula over sensors that have been prepared, with what their errors do to it.

import { STANDARD_CHANNELS } from '../../core/bench/channels.js';
import { type Aligned, align, type Input, valuesOf, whereKnown } from '../../core/formula/compute.js';
import { type Expression, inputsOf, partsOf } from '../../core/formula/expression.js';
import { lowerBound, type Series } from '../../core/run/recording.js';
import { siSymbol, type Unit } from '../../core/units.js';
import type { Cause, Estimate, Read } from '../measuring/estimate.js';
import { near } from '../signal/near.js';
import { gapsOf, quantumOf, textureOf } from '../signal/noise.js';
import { mapValues, mean, median, overlap, type Span } from '../signal/series.js';
import type { Pulse } from './commands.js';
import type { SensorOptions } from './draft.js';
import { prepareSensor, type Sensor } from './sensor.js';

/** Where a formula finds what it names. */
export interface Surroundings {
  sensor(name: string): Sensor | undefined;
  /** Undefined for a sensor that is no command. */
  pulsesOf(sensor: Sensor): readonly Pulse[] | undefined;
  figure(name: string): Estimate | undefined;
}

/** Between the two samples that make a command's edge. */
const INSTANT = 1e-9;

/** 0, 1 or -1, with a sample on each side of every edge, so that it reads the same held or interpolated. */
function statesOf({ series: { time } }: Sensor, pulses: readonly Pulse[], until: number): Series {
  const states = new Map([[time[0], 0]]);
  for (const { from, to, sign, before } of pulses) {
    if (before !== undefined && !states.has(from)) states.set(from - INSTANT, 0);
    states.set(from, sign);
    if (to < Infinity) states.set(to - INSTANT, sign).set(to, 0);
  }
  const sorted = [...states].sort(([a], [b]) => a - b);
  const [last, state] = sorted[sorted.length - 1];
  if (until > last) sorted.push([until, state]);
  return { time: Float64Array.from(sorted, ([at]) => at), values: Float64Array.from(sorted, ([, value]) => value) };
}

export class Computed {
  readonly series: Series;
  private readonly aligned: Aligned;
  private readonly values: Float64Array;
  readonly measuring: readonly Sensor[];
  private readonly known: { shifts?: [Cause, Series][]; sensor?: Sensor } = {};

  /** Undefined where a channel was not recorded, or where the formula has no value at any time. */
  static of(expression: Expression, around: Surroundings, until: number): Computed | undefined {
    const inputs = inputsOf(expression, 'channel').map((name) => around.sensor(name));
    if (!inputs.every((input) => input !== undefined)) return undefined;
    const computed = new Computed(expression, around, inputs, until);
    return computed.series.time.length > 0 ? computed : undefined;
  }

  private constructor(
    private readonly expression: Expression,
    private readonly around: Surroundings,
    readonly inputs: readonly Sensor[],
    until: number,
  ) {
    const inputOf = (sensor: Sensor): Input => {
      const pulses = around.pulsesOf(sensor);
      if (pulses) return { series: statesOf(sensor, pulses, until), held: true };
      return { series: sensor.series, gaps: sensor.gaps.filter(({ leftOut }) => !leftOut) };
    };
    const names = inputsOf(expression, 'channel');
    this.measuring = inputs.filter((sensor) => !around.pulsesOf(sensor));
    this.aligned = align(new Map(inputs.map((sensor, i) => [names[i], inputOf(sensor)])));
    this.values = this.evaluated();
    this.series = whereKnown({ time: this.aligned.time, values: this.values });
  }

  /** It rests on commands alone, so it has no noise and changes in steps. */
  get stepwise(): boolean {
    return this.measuring.length === 0;
  }

  /** For each cause, how far one standard deviation of it moves the curve: the formula is worked again with it (Kragten). */
  get shifts(): readonly (readonly [Cause, Series])[] {
    this.known.shifts ??= [
      ...this.measuring.flatMap((sensor) =>
        sensor.errors.map(({ cause, gain, offset }): [Cause, Series] => [
          cause,
          this.change(this.withInput(sensor, (value) => value * (1 + gain) + offset)),
        ]),
      ),
      ...inputsOf(this.expression, 'figure').flatMap((name) =>
        [...(this.around.figure(name)?.parts ?? [])].map(([cause, size]): [Cause, Series] => [
          cause,
          this.change(this.evaluated(this.aligned, { [name]: size })),
        ]),
      ),
    ];
    return this.known.shifts;
  }

  /** The curve as a sensor of its own would give it, but for its accuracy, which `shifts` has. */
  get sensor(): Sensor {
    this.known.sensor ??= this.asSensor();
    return this.known.sensor;
  }

  /** Each shift as a gain and an offset of the curve itself. What those cannot express is one more offset. */
  errors(): Sensor['errors'] {
    const { values } = this.series;
    const level = mean(values);
    const spread = values.reduce((sum, value) => sum + (value - level) ** 2, 0);
    return this.shifts.flatMap(([cause, shift]) => {
      const gain = shift.values.reduce((sum, size, i) => sum + size * (values[i] - level), 0) / spread || 0;
      const offset = mean(shift.values) - gain * level;
      const rest = shift.values.reduce(
        (most, size, i) => Math.max(most, Math.abs(size - gain * values[i] - offset)),
        0,
      );
      return [
        { cause, gain, offset },
        { cause: { ...cause }, gain: 0, offset: rest },
      ];
    });
  }

  readsOver({ from, to }: Span): Read[] {
    return this.inputs.map(({ name }) => ({ channel: name, from, to }));
  }

  private evaluated(aligned = this.aligned, moved: Readonly<Record<string, number>> = {}): Float64Array {
    const figureOf = (name: string) => (this.around.figure(name)?.value ?? Number.NaN) + (moved[name] ?? 0);
    return valuesOf(this.expression, aligned, figureOf);
  }

  private withInput({ name }: Sensor, change: (value: number, index: number) => number): Float64Array {
    const { time, columns } = this.aligned;
    const { values } = mapValues({ time, values: columns.get(name) ?? time }, change);
    return this.evaluated({ time, columns: new Map(columns).set(name, values) });
  }

  private change(other: Float64Array): Series {
    const changes = mapValues({ time: this.aligned.time, values: other }, (value, i) => value - this.values[i] || 0);
    return whereKnown(changes, this.values);
  }

  /** How much of a small size in an input is left in the curve, as a rule. */
  private carried(sensor: Sensor, size: number): number {
    if (size === 0) return 0;
    return median(this.change(this.withInput(sensor, (value) => value + size)).values.map(Math.abs));
  }

  /** A filter hides noise from the curve's own scatter, so the inputs' noise is sent through it once more and measured. */
  private filteredNoise(): Pick<Sensor, 'noise' | 'memory'> | undefined {
    if (!partsOf(this.expression).some((part) => 'call' in part && part.call === 'lowpass')) return undefined;
    let [state, squares, steps] = [1, 0, 0];
    // Park and Miller's generator, so that a result can be repeated. Its output has a standard deviation of 1.
    const draw = () => {
      state = (state * 16807) % 2147483647;
      return Math.sqrt(12) * (state / 2147483647 - 0.5);
    };
    for (const sensor of this.measuring) {
      const sigma = Math.max(sensor.noise.sigma, sensor.noise.quantum / Math.sqrt(12));
      const { values } = this.change(this.withInput(sensor, (value) => value + sigma * draw()));
      squares += mean(values.map((value) => value ** 2));
      steps += mean(values.map((value, i) => (i > 0 ? (value - values[i - 1]) ** 2 : 0)));
    }
    return { noise: { sigma: Math.sqrt(squares), quantum: 0 }, memory: Math.ceil(2 * Math.sqrt(squares / steps)) || 1 };
  }

  /** What the curve would have been where an input's outlier was left out, had that been real. */
  private possible(): Sensor['possible'] {
    const { time } = this.aligned;
    return this.measuring.flatMap((sensor) => {
      const real = new Map(sensor.possible.map(({ at, value }) => [lowerBound(time, at), value]));
      const values = real.size > 0 ? this.withInput(sensor, (value, i) => real.get(i) ?? value) : [];
      return [...real.keys()].flatMap((i) => (Number.isFinite(values[i]) ? { at: time[i], value: values[i] } : []));
    });
  }

  private asSensor(): Sensor {
    const { series, measuring, inputs } = this;
    const [first] = [...measuring, ...inputs];
    if ('channel' in this.expression && !this.stepwise) return { ...first, errors: [] };
    const texture = textureOf(series);
    const period = Math.min(...(this.stepwise ? inputs : measuring).map((input) => input.period));
    const fromInputs = (sizeOf: (sensor: Sensor) => number) =>
      Math.hypot(...measuring.map((sensor) => this.carried(sensor, sizeOf(sensor))));
    const noisy = measuring.some(({ noise, texture: own }) => noise.sigma >= own.scatter);
    const filtered = this.filteredNoise();
    const inherited = measuring.flatMap(({ gaps }) => gaps);
    const unknown = series.time === this.aligned.time ? [] : gapsOf(series.time, period);
    const own = unknown.filter((gap) => !near(inherited, gap).some((other) => overlap(gap, other) > 0));
    return {
      ...first,
      spec: undefined,
      series,
      texture,
      period,
      noise: {
        sigma: this.stepwise
          ? 0
          : Math.max(
              noisy ? texture.scatter : 0,
              filtered?.noise.sigma ?? 0,
              1e-6 * (texture.max - texture.min) || 1e-12,
            ),
        quantum: Math.max(
          quantumOf(series.values, texture),
          fromInputs(({ noise }) => noise.quantum),
        ),
      },
      memory: filtered?.memory,
      gaps: [...inherited, ...own].sort((a, b) => a.from - b.from),
      leftOut: measuring.flatMap(({ leftOut }) => leftOut),
      possible: this.possible(),
      ripple: fromInputs(({ ripple }) => ripple),
      stampError: Math.max(...inputs.map(({ stampError }) => stampError)),
      delayError: Math.max(...inputs.map(({ delayError }) => delayError)),
      errors: [],
      findings: [],
    };
  }

  /** The time within a span for which the formula has no value, as after a division by zero. */
  unknownIn({ from, to }: Span): number {
    const { time } = this.aligned;
    if (time === this.series.time) return 0;
    const count = (times: Float64Array) => lowerBound(times, to) - lowerBound(times, from);
    return (count(time) - count(this.series.time)) * this.sensor.period;
  }
}

/** A computed channel, prepared for its role as a recorded one would be. It has its inputs' errors and their gaps. */
export function computedSensor(
  name: string,
  unit: Unit,
  curve: Computed,
  options: Omit<SensorOptions, 'spec' | 'period'>,
): Sensor | undefined {
  const { period, noise, memory, gaps, leftOut, possible, stampError, delayError } = curve.sensor;
  const channel = { ...curve.series, unit: siSymbol(unit), givenUnit: unit.symbol };
  const plain = curve.stepwise || !STANDARD_CHANNELS.has(options.role);
  const own = plain
    ? { ...curve.sensor, name, unit: channel.unit }
    : prepareSensor(name, channel, { ...options, spec: undefined, period, leastNoise: memory && noise.sigma });
  if (!own) return undefined;
  const errors = curve.errors();
  const limitOf = (part: 'gain' | 'offset') => Math.sqrt(3) * Math.hypot(...errors.map((error) => error[part]));
  const accuracy = { ofReading: limitOf('gain'), absolute: limitOf('offset'), text: '' };
  const joined = <T>(a: readonly T[], b: readonly T[]) => [...new Set([...a, ...b])];
  return {
    ...own,
    spec: { unit, accuracy, optional: false, projectDefault: false },
    noise: { sigma: memory ? noise.sigma : own.noise.sigma, quantum: Math.max(own.noise.quantum, noise.quantum) },
    memory,
    gaps: joined(
      gaps,
      own.gaps.filter((gap) => !near(gaps, gap).some((other) => overlap(gap, other) > 0)),
    ).sort((a, b) => a.from - b.from),
    leftOut: joined(leftOut, own.leftOut),
    possible: joined(possible, own.possible),
    findings: plain ? [] : own.findings,
    stampError,
    delayError,
    errors,
  };
}
