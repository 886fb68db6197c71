/** Simulated readings of eight channels at 1 kHz, in each form that a contender takes. */

export const CHANNELS = [
  { name: 'speed', unit: 'rpm', field: 'speed_rpm', span: 2000 },
  { name: 'position', unit: 'rad', field: 'position_rad', span: 5000 },
  { name: 'pressure_in', unit: 'bar', field: 'pressure_in_bar', span: 400 },
  { name: 'pressure_out', unit: 'bar', field: 'pressure_out_bar', span: 400 },
  { name: 'brake_pressure', unit: 'bar', field: 'brake_pressure_bar', span: 200 },
  { name: 'torque', unit: 'N·m', field: 'torque_Nm', span: 30_000 },
  { name: 'wheel_load', unit: 'kN', field: 'wheel_load_kN', span: 300 },
  { name: 'temperature', unit: '°C', field: 'temperature_degC', span: 900 },
];

export const FIELD_OF = Object.fromEntries(CHANNELS.map(({ name, field }) => [name, field]));
export const FIELDS = Object.values(FIELD_OF);

const declared = CHANNELS.map(({ name, unit }) => `  ${name}: { unit: ${unit}, rate: 1000 Hz }\n`).join('');
export const BENCH_FILE = `version: 1\nname: rig\nrig: generic\nchannels:\n${declared}`;

export interface Sample {
  readonly timeMs: number;
  readonly values: readonly number[];
}

/** They end now, and have three decimals. A slow wave and a fast one keep neighbouring values apart, as noise would. */
export function samplesOf(count: number): Sample[] {
  const startMs = Date.now() - count;
  return Array.from({ length: count }, (_, i) => ({
    timeMs: startMs + i,
    values: CHANNELS.map(({ span }, c) => {
      const share = 0.5 + 0.45 * Math.sin(i / 3000 + c) + 0.01 * Math.sin(i * 12.9898 * (c + 1));
      return Math.round(1000 * span * share) / 1000;
    }),
  }));
}

function inGroups(samples: readonly Sample[], size: number, write: (group: Sample[]) => string): Buffer[] {
  const length = Math.ceil(samples.length / size);
  return Array.from({ length }, (_, i) => Buffer.from(write(samples.slice(i * size, (i + 1) * size))));
}

export function asCsv(samples: readonly Sample[], { header = true } = {}): Buffer {
  const rows = samples.map(({ timeMs, values }) => `${timeMs},${values}\n`);
  return Buffer.from((header ? `time [ms],${Object.keys(FIELD_OF)}\n` : '') + rows.join(''));
}

export function asJson(samples: readonly Sample[], perMessage: number): Buffer[] {
  const objectOf = ({ timeMs, values }: Sample) =>
    `{"time":${timeMs},${CHANNELS.map(({ name }, c) => `"${name}":${values[c]}`)}}`;
  return inGroups(samples, perMessage, (group) => (perMessage > 1 ? `[${group.map(objectOf)}]` : objectOf(group[0])));
}

export function asLines(samples: readonly Sample[], perRequest: number, fields: readonly string[]): Buffer[] {
  const lineOf = ({ timeMs, values }: Sample) =>
    `samples,bench=rig,source=ready ${fields.map((field, c) => `${field}=${values[c]}`)} ${timeMs}000000\n`;
  return inGroups(samples, perRequest, (group) => group.map(lineOf).join(''));
}
