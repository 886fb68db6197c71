import { analyse, parseBench } from '../../analysis/index.js';
import { seamOf, upToSeam } from '../../analysis/parts/seam.js';
import { type SealedPart, wholeOf } from '../../analysis/parts/whole.js';
import type { Bench } from '../../core/bench/bench.js';
import { FIRST_PART, type Part, partAfter } from '../../core/parts/part.js';
import { type Recording, slice, spanOf } from '../../core/run/recording.js';

export const PERIOD_S = 0.5;
export const FIRST_RISE_S = 0.303;

/** Repeatable noise within ±1. */
export const noiseAt = (i: number): number => ((Math.sin(i * 12.9898) * 43758.5453) % 1) as number;

export interface Pulses {
  readonly cycles: number;
  /** The top pressure of each cycle, from 1, in bar. */
  readonly top?: (cycle: number) => number;
}

/** Simulated pulses of a command and, following it smoothly, of a pressure in bar. One more rise ends the last cycle. */
export function pulseAt({ cycles, top = () => 250 }: Pulses, time: number): { command: number; bar: number } {
  const turns = (time - FIRST_RISE_S) / PERIOD_S;
  if (turns < 0 || turns >= cycles + 0.5) return { command: 0, bar: 5 };
  const phase = turns % 1;
  const ramp = (from: number) => (1 - Math.cos(Math.PI * Math.min(1, Math.max(0, (phase - from) / 0.2)))) / 2;
  return {
    command: Number(phase < 0.5),
    bar: 5 + (top(Math.floor(turns) + 1) - 5) * (ramp(0.02) - ramp(0.3 + 0.2)) * Number(turns < cycles),
  };
}

export function pulseBench(more: { window?: string; metrics?: string; limits?: string; top?: string } = {}): string {
  return `version: 1
name: pulses
rig: generic
${more.top ?? ''}
channels:
  pressure: { unit: bar, range: [-1 bar, 400 bar], accuracy: 0.25 % of span }
  valve_command: {}
procedures:
  endurance:
    windows:
      pulse: ${more.window ?? '{ every: valve_command }'}
    metrics:
      top_pressure: { window: pulse, unit: bar, formula: max(pressure) }
      period: { window: pulse, unit: s, formula: duration() }
      ${more.metrics ?? ''}
    requirements:
      - { metric: top_pressure, min: 237 bar, max: 263 bar, source: Example }
      ${more.limits ?? ''}
`;
}

export const benchFrom = (text: string): Bench => parseBench(text, 'bench.yaml');

export function recorded(
  seconds: number,
  rate: number,
  signals: Record<string, [unit: string, at: (time: number, i: number) => number]>,
): Recording {
  const time = Float64Array.from({ length: Math.round(seconds * rate) }, (_, i) => i / rate);
  const channels = Object.entries(signals).map(
    ([name, [unit, at]]) => [name, { time, values: time.map(at), unit, givenUnit: unit }] as const,
  );
  return { startUs: 1.7e15, channels: new Map(channels), simulated: true, findings: [] };
}

export const pulseRecording = (pulses: Pulses, idle_s = 0.4): Recording =>
  recorded(FIRST_RISE_S + pulses.cycles * PERIOD_S + idle_s, 500, {
    pressure: ['Pa', (time, i) => 1e5 * (pulseAt(pulses, time).bar + 0.1 * noiseAt(i))],
    valve_command: ['', (time) => pulseAt(pulses, time).command],
  });

/** Cuts a recording as the recorder would if a part held `length_s` of it. */
export function partsOf(whole: Recording, bench: Bench, length_s: number): SealedPart[] {
  const parts: SealedPart[] = [];
  for (let part: Part = FIRST_PART; ; ) {
    const { offset_s, number } = part;
    const channels = [...whole.channels].map(([name, channel]) => {
      const { time, values } = slice(channel, offset_s, offset_s + length_s);
      return [name, { ...channel, time: time.map((at) => Math.round((at - offset_s) * 1e6) / 1e6), values }] as const;
    });
    const read = { ...whole, channels: new Map(channels.filter(([, { time }]) => time.length > 0)) };
    const last = offset_s + length_s >= spanOf(whole).end;
    const seam = last ? null : seamOf(read, bench, { part }, length_s);
    const recording = seam ? upToSeam(read, seam) : read;
    const own = { ...part, seam };
    const result = analyse(recording, bench, { part: own });
    const sealed = { run: `R${`${number}`.padStart(5, '0')}.1`, manifest_sha256: `${number}` };
    const content = { part: own, result, benchText: bench.text, campaign: undefined, end_s: spanOf(recording).end };
    parts.push({ ...sealed, sealed, number, last, voided: null, read: () => content });
    if (!seam) return parts;
    part = partAfter(own, seam, sealed);
  }
}

export const wholeFrom = (parts: readonly SealedPart[], bench: Bench) =>
  wholeOf('T00001', parts, ({ result }) => bench.procedures.get(result.procedure).windows);

/** Every event of every part, on the whole test's clock. */
export const eventsOf = (parts: readonly SealedPart[]) =>
  parts.flatMap(({ read }) => {
    const { result, part } = read();
    return result.events.map((event) => ({ ...event, start_s: event.start_s + part.offset_s }));
  });
