import { seededRandom } from '../../../fixtures/simulators/random.js';
import { CHANNELS, FIELDS, type Sample, samplesOf } from './eight-channels.js';
import type { Load } from './race.js';

/** Simulated data for the throughput benchmarks: a bench file, what its source sends, and what InfluxDB must then hold. */

const benchFile = (channels: string[]) =>
  `version: 1\nname: rig\nrig: generic\nchannels:\n  ${channels.join('\n  ')}\n`;

/** Eight 4–20 mA transmitters. As after a real calibration, no slope is a round number. */
const LOOPS = CHANNELS.map(({ span }, c) => ({ at4: (span * (c + 1)) / 977, at20: span * (1 + (c + 1) / 1013) }));

export const CONVERTED_BENCH = benchFile(
  CHANNELS.map(({ name, unit }, c) => {
    const span = `[${LOOPS[c].at4} ${unit}, ${LOOPS[c].at20} ${unit}]`;
    return `${name}: { unit: ${unit}, rate: 1000 Hz, conversion: { type: 4-20mA, span: ${span} } }`;
  }),
);

/** Currents to a microampere. InfluxDB holds each of them, and its value to eight digits. */
export function converted(count: number): Load & { sent: Sample[] } {
  const sent = samplesOf(count).map(({ timeMs, values }) => ({
    timeMs,
    values: values.map((value, c) => Math.round(4000 + (16_000 * value) / CHANNELS[c].span) / 1000),
  }));
  const valueAt = (mA: number, c: number) => LOOPS[c].at4 + ((LOOPS[c].at20 - LOOPS[c].at4) / 16) * (mA - 4);
  const samples = sent.map(({ timeMs, values }) => ({
    timeMs,
    values: [...values.map((mA, c) => Number(valueAt(mA, c).toPrecision(8))), ...values],
  }));
  return { sent, samples, fields: [...FIELDS, ...CHANNELS.map(({ name }) => `${name}_raw_mA`)] };
}

const UNITS = { speed: 'm/s', position: 'm', pressure_in: 'bar', pressure_out: 'bar' };

export const FOUR_CHANNEL_BENCH = benchFile(
  Object.entries(UNITS).map(([name, unit]) => `${name}: { unit: ${unit}, rate: 1000 Hz }`),
);

/** A file with a start and a stop in every 20 s, at 1 kHz. */
export function cycles(rows: number): Load & { csv: string } {
  const { normal } = seededRandom(1, 'bench');
  const noisy = (value: number, sigma: number, steps: number) =>
    Math.round((value + sigma * normal()) * steps) / steps + 0;
  const bump = (x: number) => Math.exp(-(x * x));
  const startMs = Date.now() - rows;
  let position = 0;
  const samples = Array.from({ length: rows }, (_, i) => {
    const t = (i % 20_000) / 1000;
    const speed = 0.8 * Math.max(0, Math.min(1, (t - 2.04) / 0.7, 1 - (t - 15.04) / 0.6));
    const inlet = 4 + (t >= 2 && t < 15 ? 60 + 50 * bump((t - 2.25) / 0.08) : 0);
    const outlet = 4 + 140 * bump((t - 15.3) / 0.09);
    position += speed / 1000;
    const values = [
      noisy(speed, 0.0015, 1e5),
      noisy(position, 0, 1e4),
      noisy(inlet, 0.15, 1e3),
      noisy(outlet, 0.15, 1e3),
    ];
    return { timeMs: startMs + i, values };
  });
  const header = `time [s],${Object.entries(UNITS).map(([name, unit]) => `${name} [${unit}]`)}\n`;
  const csv = header + samples.map(({ values }, i) => `${i / 1000},${values}\n`).join('');
  return { csv, samples, fields: ['speed_m_per_s', 'position_m', 'pressure_in_bar', 'pressure_out_bar'] };
}
